//! Sets `cfg(optimised)`, without which lane operations stay calls. An unoptimised function gives every temporary of
//! everything inlined into it a stack slot of its own, and a kernel's frame would take megabytes.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(optimised)");
    if std::env::var_os("OPT_LEVEL").is_none_or(|level| level != "0") {
        println!("cargo::rustc-cfg=optimised");
    }
}
