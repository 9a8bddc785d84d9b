# Builds, tests and installs mojiconv. docs/installing.md describes the targets and the variables.

CARGO ?= cargo
RUSTC ?= rustc
CARGO_TARGET_DIR ?= target
CHARSETS ?= $(MOJICONV_CHARSETS)
KERNELS ?= $(MOJICONV_KERNELS)
SEED ?= 1
# Only the command line sets this, as many environments have one that means something else.
TARGET :=
export CARGO_TARGET_DIR
ifneq ($(CHARSETS),)
export MOJICONV_CHARSETS := $(CHARSETS)
endif
ifneq ($(KERNELS),)
export MOJICONV_KERNELS := $(KERNELS)
endif

VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml | head -n 1)
BUILD := $(CARGO_TARGET_DIR)$(TARGET:%=/%)/release
SOURCES := Cargo.toml Cargo.lock build.rs capi/Cargo.toml $(wildcard capi/*) $(shell find build data src -type f)

# What each library exports. libmojiconv has all that the headers declare.
symbols_mojiconv := $(shell cat make/exports)
symbols_iconv := $(filter-out libcharset_%,$(symbols_mojiconv))
symbols_charset := locale_charset $(filter libcharset_%,$(symbols_mojiconv))

.PHONY: all test test-cross test-huge bench bench-guess bench-mail sweep headers notices dist deb clean always
.DEFAULT_GOAL := all
.DELETE_ON_ERROR:

include make/system.mk
COMMAND ?= yes
has_command := $(filter-out no,$(COMMAND))
include make/install.mk

all: $(BUILD)/libmojiconv.a $(addprefix $(BUILD)/bare/,libmojiconv.a libiconv.a libcharset.a $(RELINKED))

# $(call record,TEXT) writes a file only if its text changes, which starts the build again.
record = mkdir -p $(@D) && printf '%s\n' $(1) | cmp -s - $@ || printf '%s\n' $(1) > $@
$(BUILD)/settings: always
	@$(call record,'CHARSETS=$(CHARSETS) KERNELS=$(KERNELS) COMMAND=$(COMMAND)')

# A `make install` with no flags keeps what `make` built with some.
flags := $(strip $(CPPFLAGS) $(link_flags) $(RUSTFLAGS) $(CARGOFLAGS))
$(BUILD)/flags: $(if $(flags),always)
	@$(call record,$(flags))

# `cargo package` leaves out any folder that has a manifest, so the crate carries capi/ under other names.
capi/Cargo.toml:
	cp -RL make/capi capi && mv capi/manifest $@
	cat make/capi/workspace >> Cargo.toml

products := $(addprefix $(BUILD)/,$(SHARED) $(if $(has_command),mojiconv$(EXE)))
missing := $(filter-out $(wildcard $(products)),$(products))
# capi/ is both an archive and a shared library. Where make links the shared library, cargo is asked for less.
cargo_command := $(if $(SHARED),build,rustc --crate-type staticlib) --package mojiconv-capi

$(BUILD)/libmojiconv.a: $(SOURCES) $(BUILD)/settings $(BUILD)/flags $(LINKER_SCRIPT) $(if $(missing),always)
	$(cargo) $(if $(has_command),build,$(cargo_command)) --release $(TARGET:%=--target %) $(CARGOFLAGS)
	$(call weaken,$@)
	@touch $@

$(products): $(BUILD)/libmojiconv.a ;

test:
	tools/need-packages test
	$(MAKE) all
	$(CARGO) test $(CARGOFLAGS) -- --include-ignored --skip huge

test-cross:
	tools/test-cross $(TARGETS)

test-huge: all
	$(CARGO) test --test suite -- --ignored huge

bench: all
	tools/need-packages gettext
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
	RENEW_HEADERS=1 $(CARGO) test --test suite abi::headers

notices:
	CARGO='$(CARGO)' python3 tools/notices.py > NOTICE-CRATES.new
	mv NOTICE-CRATES.new NOTICE-CRATES

docs/charsets.md: data/charsets.txt tools/charsets_page.py
	python3 tools/charsets_page.py > $@

dist:
	CARGO='$(CARGO)' tools/make-dist $(VERSION) $(CARGO_TARGET_DIR)/dist

deb: all
	MAKE='$(MAKE)' tools/make-deb $(VERSION) $(CARGO_TARGET_DIR)/deb

clean:
	$(CARGO) clean
