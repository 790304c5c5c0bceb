//! A grader for IOI-style tasks.
