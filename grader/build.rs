//! Links the executable for a fixed address.
//!
//! A position-independent executable has its tables of addresses rewritten when it starts, and the
//! sandbox's supervisor would hand those pages on to every program that it forks. They would count
//! as that program's memory, and grow with the grader's code. Stack, heap and libraries still lie
//! at random addresses.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    // For a static executable rustc asks the linker for the opposite, and the two together give one
    // that crashes. There `-Crelocation-model=static` does this job, as in scripts/release.sh.
    let is_static =
        setting("TARGET_FEATURE").contains("crt-static") || setting("TARGET_ENV") != "gnu";
    if !is_static {
        println!("cargo::rustc-link-arg-bins=-no-pie");
    }
}

fn setting(name: &str) -> String {
    std::env::var(format!("CARGO_CFG_{name}")).unwrap_or_default()
}
