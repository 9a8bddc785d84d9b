# Finds the target's C tools, and includes the file for its format of library. That file gives:
#
#   SHARED, NAMING             the shared library as cargo names it, and the linker flags that name it within
#   INSTALLED_SHARED           where it is installed, and INSTALLED_IMPLIB where its import library is
#   GNU_SHARED                 the shared library with GNU's name, if it is built in bare/
#   install_shared             a recipe, and install_gnu_shared another
#   OWN_INSTALLED              the files that those two install under our names, and GNU_INSTALLED under GNU's
#   bare/libmojiconv.a         the rule for the archive that is installed, and bare/libiconv.a for GNU's

ifneq ($(TARGET),)
cargo_linker := CARGO_TARGET_$(shell echo '$(TARGET)' | tr a-z.- A-Z__)_LINKER
# With no CC, take the linker that cargo was told of, or else a GCC with the usual name.
ifeq ($(origin CC),default)
usual_cc := $(subst -pc-windows-gnu,-w64-mingw32,$(subst -unknown-,-,$(TARGET)))-gcc
CC := $(or $($(cargo_linker)),$(shell command -v $(usual_cc)))
endif
ifeq ($(CC),)
CC := cc
else ifeq ($(word 2,$(CC)),)
export $(cargo_linker) ?= $(CC)
else
# Cargo takes only a program, and this is one with arguments, such as "zig cc -target aarch64-macos".
LINKER_SCRIPT := $(abspath $(BUILD))/cc
export $(cargo_linker) := $(LINKER_SCRIPT)
$(LINKER_SCRIPT): always
	@mkdir -p $(@D) && printf '#!/bin/sh\nexec %s "$$@"\n' '$(CC)' > $@.new && chmod +x $@.new
	@if cmp -s $@.new $@; then rm $@.new; else mv $@.new $@; fi
endif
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

system := $(or $(TARGET),$(shell $(CC) -dumpmachine))
CRATE_TYPES := cdylib,staticlib

# $(call alias,FILE,FOLDER,NAME) gives a file in a folder a second name, and $(call is_ours,PATH) knows one.
alias = ln -sf $(1) '$(2)/$(3)'
is_ours = readlink $(1) | grep -q mojiconv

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
