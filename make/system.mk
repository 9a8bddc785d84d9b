# Finds the target's C tools, tells cargo of them, and includes the file for the target's format of library.
# That file gives:
#
#   SHARED              the shared library as cargo names it, if cargo links it
#   RELINKED            the shared libraries that make links from the archives, in bare/
#   bare/lib*.a         the rules for the archives that are installed: libmojiconv, libiconv and libcharset
#   INSTALLED_SHARED    where the shared library is installed, seen from LIBDIR; likewise INSTALLED_IMPLIB
#   PRIVATE_LIBS        what a static link needs
#   install_shared      a recipe, as are install_gnu_shared and uninstall_shared
#   gnu_shared_names    the rest of gnu_library_names in make/install.mk

# Cargo's variables for one target start with this.
for_target = CARGO_TARGET_$(shell echo '$(or $(TARGET),$(shell $(RUSTC) --print host-tuple))' | tr a-z.- A-Z__)

# With no CC, a cross build takes the linker that cargo was told of, or else a GCC with the usual name.
ifeq ($(origin CC),default)
usual_cc := $(subst armv7-,arm-,$(subst -pc-windows-gnu,-w64-mingw32,$(subst -unknown-,-,$(TARGET))))-gcc
CC := $(or $(if $(TARGET),$(or $($(for_target)_LINKER),$(shell command -v $(usual_cc)))),cc)
endif

ifneq ($(word 2,$(CC)),)
# Cargo takes only a program, and this is one with arguments, such as "zig cc -target aarch64-macos".
LINKER_SCRIPT := $(abspath $(BUILD))/cc
export $(for_target)_LINKER := $(LINKER_SCRIPT)
$(LINKER_SCRIPT): always
	@$(call record,'#!/bin/sh' 'exec $(CC) "$$@"') && chmod +x $@
else ifneq ($(CC),cc)
export $(for_target)_LINKER ?= $(CC)
endif

ifneq ($(TARGET),)
# $(call tool,NAME) is the one that goes with the C compiler.
tool = $(or $(shell $(CC) -print-prog-name=$(1) 2> /dev/null),$(1))
ifeq ($(origin LD),default)
LD = $(call tool,ld)
endif
ifeq ($(origin AR),default)
AR = $(call tool,ar)
endif
OBJCOPY ?= $(call tool,$(if $(findstring android,$(TARGET)),llvm-)objcopy)
endif
OBJCOPY ?= objcopy

# Every link ends with these, so that they override ours.
link_flags = $(CFLAGS) $(LDFLAGS) $(LDLIBS)
compile_localcharset = $(CC) -O2 $(CPPFLAGS) $(CFLAGS) -c make/localcharset.c -o $(@D)/localcharset.o

# Cargo, with those flags for its links too. It reads the target's own variable only if RUSTFLAGS is unset.
rust_variable = $(if $(filter undefined,$(origin RUSTFLAGS)),$(for_target)_)RUSTFLAGS
rust_link_flags = $(if $(strip $(link_flags)),$$(printf ' -Clink-arg=%s' $(link_flags)))
rust_flags = $(rust_variable)="$(RUST_DEFAULTS) $$$(rust_variable)$(rust_link_flags)"
cargo = $(if $(RUST_DEFAULTS)$(rust_link_flags),$(rust_flags) )$(CARGO)

# How make/gnu-name gives a file a second name.
ALIAS := link

system := $(or $(TARGET),$(shell $(CC) -dumpmachine))
ifneq ($(findstring msvc,$(system)),)
$(error For MSVC, build with CMake or with cargo; see docs/installing.md)
else ifneq ($(findstring windows,$(system))$(findstring mingw,$(system)),)
include make/windows.mk
else ifneq ($(findstring apple,$(system)),)
include make/apple.mk
else ifneq ($(findstring wasm,$(system)),)
include make/wasm.mk
else
include make/elf.mk
endif
