//! Names the shared library.

fn main() {
    println!("cargo::rustc-link-arg-cdylib=-Wl,-soname,libmojiconv.so.0");
}
