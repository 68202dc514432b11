//! Map layout and chart geometry, testable without a browser.
