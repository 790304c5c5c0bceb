//! Links the executable for a fixed address.
//!
//! A position-independent executable has its tables of addresses rewritten when it starts, and the
//! sandbox's supervisor would hand those pages on to every program that it forks. They would count
//! as that program's memory, and grow with the grader's code. Stack, heap and libraries still lie
//! at random addresses.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-link-arg-bins=-no-pie");
}
