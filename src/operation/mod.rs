//! One year on a fixed network: dispatch, worst case and its bound.
