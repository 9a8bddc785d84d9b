//! `make install`, and the build systems that must find what it installs.

use crate::support::{RELEASE, make, shell, succeed};
use std::fs;
use std::sync::Mutex;
use tempfile::TempDir;

/// It succeeds only with mojiconv, since neither peer has this charset.
const PROGRAM: &str =
    "#include <iconv.h>\nint main(void) { return iconv_open(\"UTF-8\", \"CN-GB-12345\") == (iconv_t)-1; }\n";

/// A folder with `main.c`, and with `prefix` installed by that target.
fn installed(target: &str) -> TempDir {
    static ONE_MAKE_AT_A_TIME: Mutex<()> = Mutex::new(());
    assert!(RELEASE.exists());
    let (folder, _guard) = (tempfile::tempdir().unwrap(), ONE_MAKE_AT_A_TIME.lock());
    succeed(&mut make([target.to_owned(), format!("PREFIX={}/prefix", folder.path().display())]));
    fs::write(folder.path().join("main.c"), PROGRAM).unwrap();
    folder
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
        "share/man/man3/mojiconv.3",
    ] {
        assert!(files().contains(&format!("./{file}\n")), "{file}");
    }
    assert!(!files().contains("./include/iconv.h"));
    let package = fs::read_to_string(folder.path().join("opt/m/lib64/pkgconfig/mojiconv.pc")).unwrap();
    assert!(package.starts_with("prefix=/opt/m\nlibdir=/opt/m/lib64\n"));
    let preload = succeed(&mut shell("opt/m/bin/mojiconv exec -- printenv LD_PRELOAD", folder.path()));
    assert!(preload.ends_with("/opt/m/lib64/libmojiconv.so.0\n"));
    fs::write(folder.path().join("opt/m/bin/iconv"), "another iconv").unwrap();
    succeed(make(["uninstall"]).args(&variables));
    assert_eq!(files(), "./bin/iconv\n");
}

#[test]
#[ignore = "needs pkg-config"]
fn pkg_config_builds_an_unchanged_program_shared_and_static() {
    let script = "cc -Wall -Wextra -Werror main.c $(pkg-config --cflags --libs mojiconv) -o shared && ./shared
        cc -Wall -Wextra -Werror -static main.c $(pkg-config --static --cflags --libs mojiconv) -o static && ./static
        readelf -d shared static";
    assert_eq!(build(&installed("install"), script).matches("[libmojiconv.so.0]").count(), 1);
}

#[test]
#[ignore = "needs pkg-config"]
fn gnus_names_serve_a_plain_link_and_go_away_again() {
    let folder = installed("install-libiconv");
    let script = "cc -Iprefix/include main.c -Lprefix/lib -liconv -o a && ./a && readelf -d a
        cc -static main.c $(pkg-config --static --cflags --libs iconv) -o b && ./b
        printf 'caf\\351' | prefix/bin/iconv -f latin1 -t utf-8";
    let output = build(&folder, script);
    assert!(output.contains("[libiconv.so.2]") && output.ends_with("café"));
    succeed(&mut make(["uninstall".to_owned(), format!("PREFIX={}/prefix", folder.path().display())]));
    assert_eq!(build(&folder, "find prefix ! -type d"), "");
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
    let script = "cp /usr/share/gettext/config.rpath . && autoreconf -i
        ./configure --with-libiconv-prefix=$PWD/prefix && make && ./main";
    assert!(build(&folder, script).contains("working iconv... yes"));
}

#[test]
#[ignore = "needs cmake"]
fn cmake_finds_it_as_iconv_and_as_a_package() {
    let folder = installed("install-libiconv");
    let project = "cmake_minimum_required(VERSION 3.16)\nproject(t C)\nfind_package(Iconv REQUIRED)\nfind_package(mojiconv 0.1 REQUIRED)
        foreach(library Iconv::Iconv mojiconv::mojiconv mojiconv::static)
          string(REPLACE :: _ name ${library})\nadd_executable(${name} main.c)\ntarget_link_libraries(${name} ${library})
        endforeach()\n";
    fs::write(folder.path().join("CMakeLists.txt"), project).unwrap();
    let script = "cmake -B out -DCMAKE_PREFIX_PATH=$PWD/prefix -DIconv_IS_BUILT_IN=OFF && cmake --build out
        out/Iconv_Iconv && out/mojiconv_mojiconv && out/mojiconv_static";
    assert!(build(&folder, script).contains("prefix/lib/libiconv.so"));
}

#[test]
#[ignore = "needs meson"]
fn meson_finds_the_dependency() {
    let folder = installed("install");
    let project = "project('t', 'c')\nexecutable('main', 'main.c', dependencies: dependency('mojiconv'))\n";
    fs::write(folder.path().join("meson.build"), project).unwrap();
    assert!(build(&folder, "meson setup out && ninja -C out && out/main").contains("mojiconv found: YES"));
}
