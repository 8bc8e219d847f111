//! The header against the source, and the library against a C program.

#[cfg(target_os = "linux")]
mod from_c;
mod header;

#[test]
fn the_committed_header_is_the_generated_one() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/include/weft.h");
    let generated = header::generate();
    if std::env::var_os("WEFT_BLESS").is_some() {
        std::fs::write(path, &generated).unwrap();
    }
    let committed = std::fs::read_to_string(path).unwrap();
    assert!(committed == generated, "{path} is stale; run `WEFT_BLESS=1 cargo test -p weft3d-capi`");
}
