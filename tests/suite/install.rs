//! `make install`, and the build systems that must find what it installs.

use crate::support::{RELEASE, ROOT, command, make, shell, succeed};
use std::fs;
use tempfile::TempDir;

/// It succeeds only with mojiconv, since neither peer has this charset.
const PROGRAM: &str =
    "#include <iconv.h>\nint main(void) { return iconv_open(\"UTF-8\", \"CN-GB-12345\") == (iconv_t)-1; }\n";

/// A folder with `main.c`, and with `prefix` installed by that target.
fn installed(target: &str) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    make_in(&folder, target);
    fs::write(folder.path().join("main.c"), PROGRAM).unwrap();
    folder
}

fn make_in(folder: &TempDir, target: &str) {
    assert!(RELEASE.exists());
    succeed(&mut make([target.to_owned(), format!("PREFIX={}/prefix", folder.path().display())]));
}

fn build(folder: &TempDir, script: &str) -> String {
    let lib = folder.path().join("prefix/lib");
    succeed(shell(script, folder.path()).env("PKG_CONFIG_PATH", lib.join("pkgconfig")).env("LD_LIBRARY_PATH", lib))
}

#[test]
fn install_honours_its_variables_and_uninstall_removes_only_our_files() {
    assert!(RELEASE.exists());
    let folder = tempfile::tempdir().unwrap();
    let variables =
        [format!("DESTDIR={}", folder.path().display()), "PREFIX=/opt/m".into(), "LIBDIR=/opt/m/lib64".into()];
    succeed(make(["install"]).args(&variables));
    let files = || succeed(&mut shell("cd opt/m; find . ! -type d | sort", folder.path()));
    for file in [
        "bin/mojiconv",
        "include/mojiconv/iconv.h",
        "lib64/libmojiconv.a",
        "lib64/libmojiconv.so.0",
        "share/doc/mojiconv/LICENSE-MIT",
        "share/doc/mojiconv/NOTICE-CRATES",
        "share/doc/mojiconv/NOTICE-DATA",
        "share/man/man3/mojiconv.3",
    ] {
        assert!(files().contains(&format!("./{file}\n")), "{file}");
    }
    assert!(!files().contains("./include/iconv.h"));
    let package = fs::read_to_string(folder.path().join("opt/m/lib64/pkgconfig/mojiconv.pc")).unwrap();
    assert!(package.starts_with("prefix=/opt/m\nlibdir=${prefix}/lib64\n"));
    let preload = succeed(&mut shell("opt/m/bin/mojiconv exec -- printenv LD_PRELOAD", folder.path()));
    assert!(preload.ends_with("/opt/m/lib64/libmojiconv.so.0\n"));
    fs::write(folder.path().join("opt/m/bin/iconv"), "another iconv").unwrap();
    succeed(make(["uninstall"]).args(&variables));
    assert_eq!(files(), "./bin/iconv\n");
}

#[test]
#[ignore = "needs pkg-config"]
fn pkg_config_builds_an_unchanged_program_shared_and_static() {
    let script = "cc -Wall -Wextra -Werror main.c $(pkg-config --cflags --libs mojiconv) -o shared; ./shared
        cc -Wall -Wextra -Werror -static main.c $(pkg-config --static --cflags --libs mojiconv) -o static; ./static
        readelf -d shared static";
    assert_eq!(build(&installed("install"), script).matches("[libmojiconv.so.0]").count(), 1);
}

#[test]
#[ignore = "needs pkg-config"]
fn the_readmes_program_prints_its_text() {
    let folder = installed("install");
    let (_, rest) = include_str!("../../README.md").split_once("```c\n").unwrap();
    fs::write(folder.path().join("main.c"), rest.split_once("```").unwrap().0).unwrap();
    let script = "cc -Wall -Wextra -Werror main.c $(pkg-config --cflags --libs mojiconv); ./a.out";
    assert_eq!(build(&folder, script), "日本語\n");
}

#[test]
#[ignore = "needs pkg-config"]
fn gnus_names_serve_a_plain_link_and_go_away_again() {
    let folder = installed("install-libiconv");
    let script = "cc -Iprefix/include main.c -Lprefix/lib -liconv -o a; ./a; readelf -d a
        cc -static main.c $(pkg-config --static --cflags --libs iconv) -o b; ./b
        printf 'caf\\351' | prefix/bin/iconv -f latin1 -t utf-8";
    let output = build(&folder, script);
    assert!(output.contains("[libiconv.so.2]") && output.ends_with("café"));
    build(
        &folder,
        "cd prefix/share/man; grep -q MOJICONV man1/iconv.1; cat man3/iconv.3 man3/iconv_open.3 man3/iconv_close.3",
    );
    make_in(&folder, "uninstall");
    assert_eq!(build(&folder, "find prefix ! -type d"), "");
}

#[test]
fn libcharset_serves_a_program_alone_and_beside_libiconv() {
    let script = format!(
        "cc -Iprefix/include -c {ROOT}/c-tests/charset.c
        cc charset.o -Lprefix/lib -lcharset; ./a.out; readelf -d a.out
        cc -static charset.o -Lprefix/lib -lcharset; ./a.out
        for other in iconv mojiconv; do
            cc -static charset.o -Wl,-u,libiconv -Lprefix/lib -lcharset -l$other; ./a.out
        done"
    );
    let folder = installed("install-libiconv");
    assert!(build(&folder, &script).contains("[libcharset.so.1]"));
    assert!(folder.path().join("prefix/lib/libcharset.so.1").metadata().unwrap().len() < 200_000);
}

/// Lays out a prefix as GNU libiconv 1.18 does, with a library that opens nothing.
const INSTALL_GNUS: &str = "mkdir -p prefix/bin prefix/include prefix/lib; cd prefix
    echo 'long libiconv_open(void) { return -1; }' | cc -shared -xc - -Wl,-soname,libiconv.so.2 -o lib/libiconv.so.2.7.0
    ln -sf libiconv.so.2.7.0 lib/libiconv.so.2; ln -sf libiconv.so.2.7.0 lib/libiconv.so
    for file in bin/iconv include/iconv.h lib/libiconv.a; do rm -f $file; echo GNU > $file; done";
const LDCONFIG: &str = "PATH=$PATH:/sbin ldconfig -n prefix/lib";

#[test]
fn ours_outlasts_ldconfig_and_uninstall_brings_gnus_back() {
    let folder = installed("uninstall");
    let listing = || build(&folder, "find prefix ! -type d -printf '%p %l %s\\n' | sort");
    build(&folder, INSTALL_GNUS);
    let gnus = listing();
    for _ in 0..2 {
        make_in(&folder, "install-libiconv");
        build(&folder, &format!("{LDCONFIG}; cc -Iprefix/include main.c -Lprefix/lib -liconv; ./a.out"));
    }
    make_in(&folder, "uninstall");
    assert_eq!(listing(), gnus);

    // This time GNU's comes second, and ldconfig gives its soname to ours.
    build(&folder, "rm -r prefix");
    make_in(&folder, "install-libiconv");
    build(&folder, INSTALL_GNUS);
    build(&folder, &format!("{LDCONFIG}; ./a.out"));
    make_in(&folder, "uninstall");
    assert_eq!(listing(), gnus);
}

/// GNU's own do not, and a program's other libraries must keep the iconv that they were built for.
#[test]
fn gnus_names_leave_the_plain_ones_to_libc() {
    let folder = installed("install-libiconv");
    let program = "#include <iconv.h>\n#include <stdio.h>\nvoid *libiconv_open(const char *, const char *);
        int main(void) {
            return printf(\"%d %d\\n\", libiconv_open(\"UTF-8\", \"CN-GB-12345\") != (void *)-1,
                iconv_open(\"UTF-8\", \"CN-GB-12345\") != (void *)-1) < 0;
        }";
    fs::write(folder.path().join("both.c"), program).unwrap();
    let script =
        "for file in libiconv.so libiconv.a libmojiconv.so libmojiconv.a; do cc both.c prefix/lib/$file; ./a.out; done";
    assert_eq!(build(&folder, script), "1 0\n1 0\n1 1\n1 1\n");
    let script = "nm -D --defined-only prefix/lib/libiconv.so.2; nm -g prefix/lib/libiconv.a prefix/lib/libmojiconv.a";
    assert_eq!(build(&folder, script).matches(" W locale_charset\n").count(), 3);
}

#[test]
#[ignore = "needs autoconf, automake and gettext"]
fn autoconf_finds_a_working_iconv() {
    let folder = installed("install-libiconv");
    let configure = "AC_INIT([t], [1])\nAM_INIT_AUTOMAKE([foreign])\nAC_PROG_CC\nAM_ICONV\nAC_CONFIG_FILES([Makefile])\nAC_OUTPUT\n";
    fs::write(folder.path().join("configure.ac"), configure).unwrap();
    fs::write(folder.path().join("Makefile.am"), "bin_PROGRAMS = main\nmain_LDADD = $(LIBICONV)\n").unwrap();
    let script = "cp /usr/share/gettext/config.rpath .; autoreconf -i
        ./configure --with-libiconv-prefix=$PWD/prefix; make; ./main";
    assert!(build(&folder, script).contains("working iconv... yes"));
}

#[test]
#[ignore = "needs cmake"]
fn cmake_finds_it_as_iconv_and_as_a_package_in_a_moved_prefix() {
    let folder = installed("install-libiconv");
    let project = "cmake_minimum_required(VERSION 3.16)\nproject(t C)\nfind_package(Iconv REQUIRED)\nfind_package(mojiconv 0.1 REQUIRED)
        foreach(library Iconv::Iconv mojiconv::mojiconv mojiconv::static)
          string(REPLACE :: _ name ${library})\nadd_executable(${name} main.c)\ntarget_link_libraries(${name} ${library})
        endforeach()\n";
    fs::write(folder.path().join("CMakeLists.txt"), project).unwrap();
    let script =
        "mv prefix moved; cmake -B out -DCMAKE_PREFIX_PATH=$PWD/moved -DIconv_IS_BUILT_IN=OFF; cmake --build out
        out/Iconv_Iconv; out/mojiconv_mojiconv; out/mojiconv_static";
    assert!(build(&folder, script).contains("moved/lib/libiconv.so"));
}

#[test]
#[ignore = "needs cmake"]
fn cmake_picks_the_triple_of_each_toolchain() {
    succeed(command("cmake").arg("-P").arg(format!("{ROOT}/tests/cmake/triples.cmake")));
}

#[test]
#[ignore = "needs meson"]
fn meson_finds_the_dependency() {
    let folder = installed("install");
    let project = "project('t', 'c')\nexecutable('main', 'main.c', dependencies: dependency('mojiconv'))\n";
    fs::write(folder.path().join("meson.build"), project).unwrap();
    assert!(build(&folder, "meson setup out; ninja -C out; out/main").contains("mojiconv found: YES"));
}

#[test]
#[ignore = "needs meson"]
fn mesons_own_iconv_dependency_takes_gnus_names() {
    let folder = installed("install-libiconv");
    let project = "project('t', 'c')\nexecutable('main', 'main.c', dependencies: dependency('iconv'))\n";
    fs::write(folder.path().join("meson.build"), project).unwrap();
    let script = "CPPFLAGS=-I$PWD/prefix/include LDFLAGS=-L$PWD/prefix/lib meson setup out
        ninja -C out; out/main; readelf -d out/main";
    assert!(build(&folder, script).contains("[libiconv.so.2]"));
}
