//! The tests of the solver and of the task's test data. They are one program, which builds faster.

mod cli;
mod compatibility;
mod kinds;
mod large;
mod mistakes;
mod mutation;
mod reference;
mod suite;
mod testdata;
