//! The headers, and what the shared library shows to the loader.

mod headers;

use crate::support::{RELEASE, ROOT, c_compiler, command, run, succeed};
use quote::{ToTokens, quote};
use std::collections::BTreeSet;
use std::fs;
use std::os::unix::process::ExitStatusExt;
use syn::{Item, Visibility};

#[test]
#[ignore = "needs a C++ compiler"]
fn headers_are_valid_c89_and_cpp() {
    let program = "#include <libcharset.h>\n#include <mojiconv.h>\n\
        int main(void) { return iconv_close(iconv_open(\"UTF-8\", \"CN-GB\")); }\n";
    for language in [["-xc", "-std=c89"], ["-xc++", "-std=c++98"]] {
        let folder = tempfile::tempdir().unwrap();
        let mut compiler = c_compiler();
        compiler.args(language).args(["-pedantic", "-Iinclude", "-", "-xnone"]).arg(RELEASE.join("libmojiconv.a"));
        run(compiler.arg("-o").arg(folder.path().join("a")), program).bytes();
        succeed(&mut command(folder.path().join("a")));
    }
}

/// The C-facing items of `src/ffi`, with each definition turned into the declaration that ctest reads.
fn declarations() -> String {
    let mut source = String::from("use core::ffi::*;\n#[allow(non_camel_case_types)] type wchar_t = i32;\n");
    for item in headers::items() {
        let tokens = match item {
            Item::Fn(f) if f.sig.abi.is_some() && matches!(f.vis, Visibility::Public(_)) => {
                let syn::Signature { ident, inputs, output, .. } = f.sig;
                quote!(unsafe extern "C" { pub fn #ident(#inputs) #output; })
            }
            Item::Static(syn::ItemStatic { ident, ty, .. }) => {
                quote!(unsafe extern "C" { pub static #ident: #ty; })
            }
            Item::Const(item) if matches!(item.vis, Visibility::Public(_)) => item.into_token_stream(),
            Item::Struct(item) if item.ident.to_string().contains("iconv_") => item.into_token_stream(),
            Item::Type(item) if matches!(item.vis, Visibility::Public(_)) => item.into_token_stream(),
            _ => continue,
        };
        source += &format!("{tokens}\n");
    }
    source
}

#[test]
fn ctest_finds_that_the_headers_match_the_rust_declarations() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    fs::write(path("declarations.rs"), declarations()).unwrap();
    let mut generator = ctest::TestGenerator::new();
    generator.header("mojiconv.h").header("localcharset.h");
    generator.target(succeed(command("rustc").args(["--print", "host-tuple"])).trim());
    generator.edition(2021).out_dir(folder.path()).skip_private(true);
    generator.rename_struct_ty(|name| (name == "iconv_allocation_t").then(|| name.to_owned()));
    // Only the header has its true size, which c-tests/gnu.c checks.
    generator.skip_struct(|item| item.ident() == "iconv_allocation_t");
    generator.generate_files(path("declarations.rs"), "checks.rs").unwrap();
    succeed(c_compiler().args(["-Iinclude", "-c"]).arg(path("checks.c")).arg("-o").arg(path("checks.o")));
    fs::write(path("main.rs"), "include!(\"declarations.rs\");\ninclude!(\"checks.rs\");\n").unwrap();
    let link = [path("checks.o"), RELEASE.join("libmojiconv.so")].map(|file| format!("-Clink-arg={}", file.display()));
    succeed(command("rustc").current_dir(folder.path()).args(["--edition=2021", "-Awarnings", "main.rs"]).args(link));
    let report = succeed(command(path("main")).env("LD_PRELOAD", RELEASE.join("libmojiconv.so")));
    let passed = report.split_whitespace().find_map(|word| word.parse::<u32>().ok());
    assert!(passed.is_some_and(|count| count > 80), "{report}");
}

#[test]
fn the_library_exports_its_interface_and_nothing_else() {
    let released = "_libiconv_version iconv iconv_canonicalize iconv_close iconv_open libiconv libiconv_close libiconv_open \
        libiconv_open_into libiconv_set_relocation_prefix libiconvctl libiconvlist locale_charset mojiconv_best_label \
        mojiconv_check mojiconv_decode_header mojiconv_encode_header mojiconv_explain mojiconv_guess mojiconv_last_error \
        mojiconv_recover_header mojiconv_wrap";
    let declared = fs::read_to_string(format!("{ROOT}/make/exports")).unwrap();
    let wanted = BTreeSet::from_iter(declared.lines().chain(released.split(' ')));
    for (option, file) in [("--dynamic", "libmojiconv.so"), ("--extern-only", "bare/libmojiconv.a")] {
        let listing = succeed(command("nm").args([option, "--defined-only"]).arg(RELEASE.join(file)));
        assert_eq!(BTreeSet::from_iter(listing.lines().filter_map(|line| line.split(' ').nth(2))), wanted, "{file}");
    }
}

#[test]
fn a_program_that_only_calls_iconv_links_none_of_the_mail_tools() {
    let (folder, archive) = (tempfile::tempdir().unwrap(), RELEASE.join("bare/libmojiconv.a"));
    let linked = |symbols: &mut dyn Iterator<Item = &str>| {
        let program = folder.path().join("program");
        let mut compiler = c_compiler();
        compiler.args(symbols.map(|symbol| format!("-Wl,-u,{symbol}"))).args([
            "-Wl,--gc-sections",
            "-xc",
            "-",
            "-xnone",
        ]);
        run(compiler.arg(&archive).arg("-o").arg(&program), "int main(void) { return 0; }").bytes();
        let listing = succeed(command("nm").args(["--demangle", "--size-sort", "--radix=d"]).arg(&program));
        let is_tool = |line: &&str| ["mojiconv::mail", "mojiconv::guess"].iter().any(|module| line.contains(module));
        // Constants of up to 32 bytes share a section, which the linker keeps or drops as a whole.
        let is_pooled =
            |line: &str| line.split_once(" r ").is_some_and(|(size, _)| size.parse().is_ok_and(|size: u64| size <= 32));
        Vec::from_iter(listing.lines().filter(|line| !is_pooled(line)).filter(is_tool).map(String::from))
    };
    let declared = fs::read_to_string(format!("{ROOT}/make/exports")).unwrap();
    assert!(linked(&mut declared.lines()).len() > 10);
    assert_eq!(linked(&mut declared.lines().filter(|symbol| !symbol.starts_with("mojiconv_"))), [""; 0]);
}

/// No input makes the library panic, so its runtime is given a function that does.
#[test]
fn a_panic_says_so_and_aborts() {
    let folder = tempfile::tempdir().unwrap();
    let source = format!(
        r#"#![no_std]
        extern crate alloc;
        extern crate self as libc;
        #[path = "{ROOT}/src/system/runtime.rs"] mod runtime;
        unsafe extern "C" {{
            fn abort() -> !;
            fn write(file: i32, bytes: *const u8, length: usize) -> isize;
            fn malloc(size: usize) -> *mut u8;
            fn realloc(block: *mut u8, size: usize) -> *mut u8;
            fn free(block: *mut u8);
        }}
        #[unsafe(no_mangle)] extern "C" fn main(count: i32) -> i32 {{ [0][count as usize] }}"#
    );
    fs::write(folder.path().join("panics.rs"), source).unwrap();
    let build = "rustc --edition=2024 --crate-type=staticlib -Cpanic=abort panics.rs; cc -Wl,--gc-sections libpanics.a";
    succeed(command("sh").args(["-ec", build]).current_dir(folder.path()));
    let output = command(folder.path().join("a.out")).current_dir(folder.path()).output().unwrap();
    assert_eq!(output.status.signal(), Some(libc::SIGABRT));
    assert!(output.stderr.starts_with(b"mojiconv: internal error"));
}

#[test]
fn a_preload_is_nearly_free() {
    let folder = tempfile::tempdir().unwrap();
    let stripped = folder.path().join("stripped.so");
    succeed(command("strip").arg(RELEASE.join("libmojiconv.so")).arg("-o").arg(&stripped));
    assert!(stripped.metadata().unwrap().len() <= 5 << 20);
    let listing = succeed(command("readelf").args(["--wide", "--dynamic", "--relocs"]).arg(&stripped));
    let values = |tag: &str| -> Vec<&str> {
        listing.lines().filter_map(|line| line.split_once(tag)).map(|(_, value)| value.trim()).collect()
    };
    assert!((1..=1000).contains(&values(" R_").len()));
    assert_eq!(values("(NEEDED)"), ["Shared library: [libc.so.6]"]);
    assert_eq!(values("(SONAME)"), ["Library soname: [libmojiconv.so.0]"]);
    // The one entry is the C compiler's own.
    assert_eq!(values("(INIT_ARRAYSZ)"), ["8 (bytes)"]);
}

/// A closure in a kernel that is not inlined lacks the kernel's instructions, and calls each one.
#[test]
fn no_kernel_calls_its_vector_instructions() {
    let symbols = succeed(command("nm").arg("--demangle").arg(RELEASE.join("libmojiconv.so")));
    assert!(symbols.contains("mojiconv::convert"), "the library is not stripped");
    assert_eq!(symbols.lines().filter(|line| line.contains("::_mm")).collect::<Vec<_>>(), [""; 0]);
}
