# Builds, tests and installs mojiconv. docs/installing.md describes the targets and the variables.

PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib
CARGO ?= cargo
CARGO_TARGET_DIR ?= target
CHARSETS ?= $(MOJICONV_CHARSETS)
SEED ?= 1
# Only the command line sets this, as many environments have one that means something else.
TARGET :=
export CARGO_TARGET_DIR
ifneq ($(CHARSETS),)
export MOJICONV_CHARSETS := $(CHARSETS)
endif

VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml | head -n 1)
BUILD := $(CARGO_TARGET_DIR)$(TARGET:%=/%)/release
SOURCES := Cargo.toml build.rs $(wildcard capi/*) $(shell find build data src -type f)
# What the headers declare, and so what GNU's names export.
declaration := ^[a-z][a-z_ ]*[ *]\([a-z_]*\)[(;].*
DECLARED := $(shell sed -n -e '/^typedef/d' -e 's/$(declaration)/\1/p' include/*.h)
# LIBDIR may be relative to PREFIX.
libdir := $(if $(filter /%,$(LIBDIR)),$(LIBDIR),$(PREFIX)/$(LIBDIR))
root := $(DESTDIR)$(PREFIX)
lib := $(DESTDIR)$(libdir)

.PHONY: all test test-cross test-huge bench bench-guess bench-mail sweep headers deb install install-libiconv uninstall clean always
.DEFAULT_GOAL := all
.DELETE_ON_ERROR:

include make/system.mk
COMMAND ?= yes
has_command := $(filter-out no,$(COMMAND))

all: $(BUILD)/libmojiconv.a $(BUILD)/bare/libmojiconv.a

# It changes when they do, which starts the build again.
settings := CHARSETS=$(CHARSETS) COMMAND=$(COMMAND)
$(BUILD)/settings: always
	@mkdir -p $(@D) && echo '$(settings)' | cmp -s - $@ || echo '$(settings)' > $@

cargo_options := --release $(TARGET:%=--target %)
products := $(addprefix $(BUILD)/,$(SHARED) $(if $(has_command),mojiconv$(EXE)))
missing := $(filter-out $(wildcard $(products)),$(products))

# Cargo makes the shared library and the command along with this. A packaged crate has no capi/, since cargo
# leaves out any folder with a manifest of its own.
$(BUILD)/libmojiconv.a: $(SOURCES) $(BUILD)/settings $(LINKER_SCRIPT) $(if $(missing),always)
ifneq ($(has_command),)
	$(CARGO) build $(cargo_options)
endif
ifeq ($(and $(has_command),$(wildcard capi/Cargo.toml)),)
	$(CARGO) rustc $(cargo_options) --lib --no-default-features --features c-api --crate-type $(CRATE_TYPES) -- \
		--cfg freestanding $(NAMING:%=-C link-arg=%)
endif
	$(call weaken,$@)
	@touch $@

$(products): $(BUILD)/libmojiconv.a ;

test:
	tools/need-packages test
	$(MAKE) all
	$(CARGO) test -- --include-ignored --skip huge

test-cross:
	tools/test-cross $(TARGETS)

test-huge: all
	$(CARGO) test --test suite -- --ignored huge

bench: all
	tools/fetch-corpus $(CARGO_TARGET_DIR)/corpus
	$(CARGO) bench --bench speed -- $(BUILD)/libmojiconv.so $(CARGO_TARGET_DIR)/corpus docs

bench-guess:
	CARGO='$(CARGO)' tools/bench-guess

bench-mail: all
	tools/need-packages nkf time
	tools/fetch-corpus $(CARGO_TARGET_DIR)/corpus
	python3 tools/bench_mail.py $(BUILD)/mojiconv $(CARGO_TARGET_DIR)/corpus $(CARGO_TARGET_DIR)/large.mbox

sweep: all
	$(CARGO) bench --bench speed -- sweep $(BUILD)/libmojiconv.so $(SEED) $(ONLY)

headers:
	RENEW_HEADERS=1 $(CARGO) test --test suite headers_are_what_cbindgen_writes

docs/charsets.md: data/charsets.txt tools/charsets_page.py
	python3 tools/charsets_page.py > $@

deb: all
	MAKE='$(MAKE)' tools/make-deb $(VERSION) $(CARGO_TARGET_DIR)/deb

# $(call save,COMMAND,FILE) installs what a command prints.
save = $(1) > '$(2)' && chmod 644 '$(2)'
# $(call fill,TEMPLATE,FILE)
fill = $(call save,sed -e 's|@PREFIX@|$(PREFIX)|g' -e 's|@LIBDIR@|$(libdir)|g' -e 's|@VERSION@|$(VERSION)|g' \
	-e 's|@SHARED@|$(INSTALLED_SHARED)|g' -e 's|@IMPLIB@|$(INSTALLED_IMPLIB)|g' -e 's|@LIBS@|$(PRIVATE_LIBS)|g' \
	pkgconfig/$(1).in,$(2))
bash_completion := $(root)/share/bash-completion/completions
zsh_completion := $(root)/share/zsh/site-functions
fish_completion := $(root)/share/fish/vendor_completions.d

install: all
	install -d '$(root)/include/mojiconv' '$(lib)/pkgconfig' '$(lib)/cmake/mojiconv' '$(root)/share/man/man3'
	$(install_shared)
	install -m 644 $(BUILD)/bare/libmojiconv.a '$(lib)'
	install -m 644 include/*.h '$(root)/include/mojiconv'
	install -m 644 man/mojiconv.3 '$(root)/share/man/man3'
	$(call fill,mojiconv.pc,$(lib)/pkgconfig/mojiconv.pc)
	$(call fill,mojiconvConfig.cmake,$(lib)/cmake/mojiconv/mojiconvConfig.cmake)
	$(call fill,mojiconvConfigVersion.cmake,$(lib)/cmake/mojiconv/mojiconvConfigVersion.cmake)
ifneq ($(has_command),)
	install -d '$(root)/bin' '$(root)/share/man/man1'
	install -m 755 $(BUILD)/mojiconv$(EXE) '$(root)/bin'
	install -m 644 man/mojiconv.1 '$(root)/share/man/man1'
# The command writes these, so it must be one that runs here.
ifeq ($(TARGET),)
	install -d '$(bash_completion)' '$(zsh_completion)' '$(fish_completion)'
	$(call save,$(BUILD)/mojiconv --completions bash,$(bash_completion)/mojiconv)
	$(call save,$(BUILD)/mojiconv --completions zsh,$(zsh_completion)/_mojiconv)
	$(call save,$(BUILD)/mojiconv --completions fish,$(fish_completion)/mojiconv.fish)
endif
endif

# An iconv.h on the default include path captures every later build, so only this target puts it there.
install-libiconv: install $(BUILD)/bare/libiconv.a $(GNU_SHARED:%=$(BUILD)/bare/%)
	$(call alias,mojiconv/iconv.h,$(root)/include,iconv.h)
	$(call alias,mojiconv/localcharset.h,$(root)/include,localcharset.h)
	$(install_gnu_shared)
	install -m 644 $(BUILD)/bare/libiconv.a '$(lib)/libiconv-mojiconv.a'
	$(call alias,libiconv-mojiconv.a,$(lib),libiconv.a)
	$(call fill,iconv.pc,$(lib)/pkgconfig/mojiconv-iconv.pc)
	$(call alias,mojiconv-iconv.pc,$(lib)/pkgconfig,iconv.pc)
ifneq ($(has_command),)
	$(call alias,mojiconv$(EXE),$(root)/bin,iconv$(EXE))
endif

# Each of GNU's names is a link to a file of ours, or on Windows a copy of one. Any other belongs to another
# iconv, and stays.
uninstall:
	for file in '$(root)/bin/iconv$(EXE)' '$(root)/include/iconv.h' '$(root)/include/localcharset.h' \
		'$(lib)/pkgconfig/iconv.pc' '$(lib)/libiconv.a' $(GNU_INSTALLED); do \
		if $(call is_ours,"$$file"); then rm -f "$$file"; fi; done
	rm -rf '$(root)/include/mojiconv' '$(lib)/cmake/mojiconv'
	rm -f '$(root)/bin/mojiconv$(EXE)' '$(lib)/libmojiconv.a' '$(lib)/libiconv-mojiconv.a' $(OWN_INSTALLED) \
		'$(lib)/pkgconfig/mojiconv.pc' '$(lib)/pkgconfig/mojiconv-iconv.pc' \
		'$(root)/share/man/man1/mojiconv.1' '$(root)/share/man/man3/mojiconv.3' \
		'$(bash_completion)/mojiconv' '$(zsh_completion)/_mojiconv' '$(fish_completion)/mojiconv.fish'

clean:
	$(CARGO) clean
