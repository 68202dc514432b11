//! The page's workers and their messages.
