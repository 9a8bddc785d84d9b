//! Builds and runs `c-tests/` against the shared library, the static library and the preload.

use crate::support::{RELEASE, c_compiler, command, make, preloaded, run, succeed, target};
use std::path::{Path, PathBuf};
use std::process::Command;

/// The programs in `c-tests/list`, but for those that have any of these needs.
fn all_but(needs: &'static [&str]) -> impl Iterator<Item = &'static str> {
    let lines = include_str!("../../c-tests/list").lines().filter(|line| !line.starts_with('#'));
    lines
        .filter(|line| !line.split_whitespace().skip(1).any(|need| needs.contains(&need)))
        .filter_map(|line| line.split_whitespace().next())
}

fn build(mut compiler: Command, name: &str, flags: &[&str], folder: &Path) -> PathBuf {
    let program = folder.join(name);
    succeed(compiler.arg(format!("c-tests/{name}.c")).arg("-o").arg(&program).arg("-pthread").args(flags));
    program
}

fn all() -> impl Iterator<Item = &'static str> {
    all_but(&[])
}

fn build_static(name: &str, folder: &Path) -> PathBuf {
    build(c_compiler(), name, &["-Iinclude", RELEASE.join("libmojiconv.a").to_str().unwrap()], folder)
}

#[test]
fn pass_against_the_shared_library() {
    let folder = tempfile::tempdir().unwrap();
    std::os::unix::fs::symlink(RELEASE.join("libmojiconv.so"), folder.path().join("libmojiconv.so.0")).unwrap();
    for name in all() {
        let program =
            build(c_compiler(), name, &["-Iinclude", "-L", RELEASE.to_str().unwrap(), "-lmojiconv"], folder.path());
        succeed(command(program).env("LD_LIBRARY_PATH", folder.path()));
    }
}

#[test]
fn pass_against_the_static_library_at_every_level() {
    let folder = tempfile::tempdir().unwrap();
    for program in all().map(|name| build_static(name, folder.path())) {
        for level in ["", "avx2", "sse4.2", "none"] {
            succeed(command(&program).env("MOJICONV_SIMD", level));
        }
    }
}

#[test]
fn pass_under_the_preload_when_built_against_libc() {
    let folder = tempfile::tempdir().unwrap();
    for name in all_but(&["headers"]) {
        succeed(&mut preloaded(build(c_compiler(), name, &[], folder.path())));
    }
    assert_eq!(run(&mut command(folder.path().join("posix")), "").code, Some(1), "glibc alone must fail it");
}

#[test]
#[ignore = "needs valgrind"]
fn are_clean_under_valgrind() {
    let folder = tempfile::tempdir().unwrap();
    // memory.c has its own malloc, which valgrind is to leave alone.
    let options = ["--quiet", "--error-exitcode=9", "--leak-check=full", "--soname-synonyms=somalloc=nouserintercepts"];
    for name in all_but(&["native"]) {
        succeed(command("valgrind").args(options).arg(build_static(name, folder.path())));
    }
}

#[test]
#[ignore = "needs musl-gcc"]
fn pass_on_musl() {
    let (folder, musl) = (tempfile::tempdir().unwrap(), target().join("musl"));
    assert!(RELEASE.exists());
    succeed(&mut make(["musl"]));
    let build = |name, flags: &[&str]| {
        let mut compiler = command("musl-gcc");
        compiler.current_dir(crate::support::ROOT).args(["-Wall", "-Wextra", "-Werror"]);
        build(compiler, name, flags, folder.path())
    };
    for name in all_but(&["glibc"]) {
        succeed(&mut command(build(name, &["-Iinclude", "-static", musl.join("libmojiconv.a").to_str().unwrap()])));
        succeed(
            command(build(name, &["-Iinclude", "-L", musl.to_str().unwrap(), "-lmojiconv"]))
                .env("LD_LIBRARY_PATH", &musl),
        );
        if all_but(&["headers"]).any(|other| other == name) {
            succeed(command(build(name, &[])).env("LD_PRELOAD", musl.join("libmojiconv.so")));
        }
    }
}

#[test]
#[ignore = "needs 5 GiB of memory; `make test-huge` runs it"]
fn huge_input_converts_in_one_call() {
    let folder = tempfile::tempdir().unwrap();
    succeed(&mut command(build_static("huge", folder.path())));
}
