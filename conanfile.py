"""The Conan recipe. `conan create .` builds it, and needs cargo on the PATH."""

import os
import re

from conan import ConanFile
from conan.tools.cmake import CMake, CMakeToolchain, cmake_layout
from conan.tools.files import copy, load, rmdir


class Mojiconv(ConanFile):  # type: ignore[misc]
    name = "mojiconv"
    description = "A drop-in for glibc's iconv and GNU libiconv, built around the East Asian mail encodings"
    license = "MIT OR Apache-2.0"
    topics = ("iconv", "charset", "encoding", "mail")
    package_type = "library"
    languages = "C"
    settings = "os", "arch", "compiler", "build_type"
    options = {"shared": [True, False], "gnu_names": [True, False], "command": [True, False], "charsets": ["ANY"]}
    default_options = {"shared": False, "gnu_names": False, "command": False, "charsets": "all"}
    options_description = {
        "gnu_names": "Stand in for the package libiconv",
        "command": "Also build the command",
        "charsets": "The groups of a small build",
    }
    test_package_folder = "tests/conan"
    exports_sources = (
        *("CMakeLists.txt", "Cargo.*", "build.rs", "LICENSE-*", "NOTICE-*", "README.md"),
        *("benches/*", "build/*", "capi/*", "data/*", "include/*", "make/*", "man/*", "pkgconfig/*", "src/*"),
        *("examples/*", "tests/suite/*", "vendor/*", ".cargo/*"),
    )

    def set_version(self) -> None:
        manifest = load(self, os.path.join(self.recipe_folder, "Cargo.toml"))
        self.version = re.findall(r'^version = "(.*)"', manifest, re.MULTILINE)[0]

    def configure(self) -> None:
        if self.options.gnu_names:
            self.provides = ["libiconv"]

    def layout(self) -> None:
        # build/ is a folder of sources.
        cmake_layout(self, build_folder="target/conan")

    def generate(self) -> None:
        toolchain = CMakeToolchain(self)
        toolchain.user_presets_path = False
        toolchain.cache_variables["MOJICONV_GNU_NAMES"] = bool(self.options.gnu_names)
        toolchain.cache_variables["MOJICONV_COMMAND"] = bool(self.options.command)
        toolchain.cache_variables["MOJICONV_CHARSETS"] = str(self.options.charsets)
        toolchain.generate()

    def build(self) -> None:
        cmake = CMake(self)
        cmake.configure()
        cmake.build()

    def package(self) -> None:
        CMake(self).install()
        for pattern in "LICENSE-*", "NOTICE-*":
            copy(self, pattern, self.source_folder, os.path.join(self.package_folder, "licenses"))
        # Conan writes its own files for CMake and pkg-config.
        for folder in "lib/cmake", "lib/pkgconfig", "share":
            rmdir(self, os.path.join(self.package_folder, folder))

    def package_info(self) -> None:
        info = self.cpp_info
        info.includedirs = ["include/mojiconv"]
        if self.options.gnu_names:
            info.libs = ["iconv", "charset"]
            info.set_property("cmake_file_name", "Iconv")
            info.set_property("cmake_target_name", "Iconv::Iconv")
            info.set_property("cmake_find_mode", "both")
            info.set_property("pkg_config_name", "iconv")
        else:
            is_msvc_dll = self.options.shared and self.settings.compiler == "msvc"
            info.libs = ["mojiconv.dll.lib" if is_msvc_dll else "mojiconv"]
        if not self.options.shared:
            info.defines = ["MOJICONV_STATIC"]
            if self.settings.os == "Linux":
                info.system_libs = ["dl"]
