//! Names the shared library. On Windows the file's own name serves.

use std::env;

fn main() {
    let target = |key: &str| env::var(format!("CARGO_CFG_TARGET_{key}")).unwrap_or_default();
    let argument = match () {
        // The `libc` crate asks for the system's libiconv, which we never call.
        () if target("VENDOR") == "apple" => "-install_name,@rpath/libmojiconv.0.dylib,-dead_strip_dylibs",
        // An app can hold only libraries whose names end in ".so", and Google Play wants pages of 16 KiB.
        () if target("OS") == "android" => "-soname,libmojiconv.so,-z,max-page-size=16384",
        () if target("FAMILY") == "unix" => "-soname,libmojiconv.so.0",
        () => return,
    };
    println!("cargo::rustc-link-arg-cdylib=-Wl,{argument}");
}
