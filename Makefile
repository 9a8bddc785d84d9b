# Builds, tests and installs mojiconv. docs/installing.md describes the targets and the variables.

PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib
CARGO ?= cargo
CARGO_TARGET_DIR ?= target
MUSL_CC ?= musl-gcc
SEED ?= 1
export CARGO_TARGET_DIR

VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml | head -n 1)
BUILD := $(CARGO_TARGET_DIR)/release
MUSL := $(CARGO_TARGET_DIR)/musl
SOURCES := Cargo.toml build.rs $(shell find build data src -type f)
# LIBDIR may be relative to PREFIX.
libdir := $(if $(filter /%,$(LIBDIR)),$(LIBDIR),$(PREFIX)/$(LIBDIR))
root := $(DESTDIR)$(PREFIX)
lib := $(DESTDIR)$(libdir)
FILL := sed -e 's|@PREFIX@|$(PREFIX)|g' -e 's|@LIBDIR@|$(libdir)|g' -e 's|@VERSION@|$(VERSION)|g'
# $(call relink,COMPILER,ARCHIVE,SONAME) makes a shared library of the static one.
relink = $(1) -shared -o $@ -Wl,-soname,$(3),-z,relro,-z,now,-z,defs,--gc-sections -Wl,--whole-archive $(2) -Wl,--no-whole-archive

.PHONY: all test test-huge bench sweep headers musl deb install install-libiconv uninstall clean

all: $(BUILD)/mojiconv $(BUILD)/libmojiconv.so $(BUILD)/bare/libmojiconv.a

$(BUILD)/mojiconv: $(SOURCES)
	$(CARGO) build --release
# A packaged crate has no capi/, since cargo leaves out any folder with a manifest of its own.
ifeq ($(wildcard capi/Cargo.toml),)
	$(CARGO) rustc --release --lib --no-default-features --features c-api --crate-type cdylib,staticlib -- \
		--cfg freestanding -C link-arg=-Wl,-soname,libmojiconv.so.0
endif

$(BUILD)/libmojiconv.so $(BUILD)/libmojiconv.a: $(BUILD)/mojiconv ;

# The archive that is installed: one object, with only our symbols global. Cargo's also has the
# compiler's builtins, which could clash with those of another Rust library.
$(BUILD)/bare/libmojiconv.a: $(BUILD)/libmojiconv.a
	mkdir -p $(@D)
	nm -D --defined-only $(BUILD)/libmojiconv.so | sed 's/.* //' > $(@D)/symbols
	$(LD) -r -o $(@D)/mojiconv.o $$(sed 's/^/-u /' $(@D)/symbols) $<
	objcopy --keep-global-symbols=$(@D)/symbols --remove-section=.llvmbc --remove-section=.llvmcmd $(@D)/mojiconv.o
	rm -f $@ && $(AR) rcsD $@ $(@D)/mojiconv.o

$(BUILD)/bare/libiconv.so.2: $(BUILD)/bare/libmojiconv.a
	$(call relink,$(CC),$<,libiconv.so.2)

musl: $(MUSL)/libmojiconv.so

# The code uses no `std`, and only those functions of libc that musl has too.
$(MUSL)/libmojiconv.a: $(BUILD)/bare/libmojiconv.a
	install -D -m 644 $< $@

$(MUSL)/libmojiconv.so: $(MUSL)/libmojiconv.a
	$(call relink,$(MUSL_CC),$<,libmojiconv.so.0)
	ln -sf libmojiconv.so $@.0

test:
	tools/need-packages test
	$(MAKE) all
	$(CARGO) test -- --include-ignored --skip huge

test-huge: all
	$(CARGO) test --test suite -- --ignored huge

bench: all
	tools/fetch-corpus $(CARGO_TARGET_DIR)/corpus
	$(CARGO) bench --bench speed -- $(BUILD)/libmojiconv.so $(CARGO_TARGET_DIR)/corpus docs

sweep: all
	$(CARGO) bench --bench speed -- sweep $(BUILD)/libmojiconv.so $(SEED) $(ONLY)

headers:
	RENEW_HEADERS=1 $(CARGO) test --test suite headers_are_what_cbindgen_writes

docs/charsets.md: data/charsets.txt tools/charsets_page.py
	python3 tools/charsets_page.py > $@

deb: all
	MAKE='$(MAKE)' tools/make-deb $(VERSION) $(CARGO_TARGET_DIR)/deb

install: all
	install -d '$(root)/bin' '$(root)/include/mojiconv' '$(lib)/pkgconfig' '$(lib)/cmake/mojiconv'
	install -m 755 $(BUILD)/mojiconv '$(root)/bin'
	install -m 644 $(BUILD)/libmojiconv.so '$(lib)/libmojiconv.so.0'
	ln -sf libmojiconv.so.0 '$(lib)/libmojiconv.so'
	install -m 644 $(BUILD)/bare/libmojiconv.a '$(lib)'
	install -m 644 include/*.h '$(root)/include/mojiconv'
	$(FILL) pkgconfig/mojiconv.pc.in | install -m 644 /dev/stdin '$(lib)/pkgconfig/mojiconv.pc'
	for file in mojiconvConfig.cmake mojiconvConfigVersion.cmake; do \
		$(FILL) pkgconfig/$$file.in | install -m 644 /dev/stdin '$(lib)/cmake/mojiconv/'$$file || exit; done
	install -D -m 644 man/mojiconv.1 '$(root)/share/man/man1/mojiconv.1'
	install -D -m 644 man/mojiconv.3 '$(root)/share/man/man3/mojiconv.3'
	$(BUILD)/mojiconv --completions bash | install -D -m 644 /dev/stdin '$(root)/share/bash-completion/completions/mojiconv'
	$(BUILD)/mojiconv --completions zsh | install -D -m 644 /dev/stdin '$(root)/share/zsh/site-functions/_mojiconv'
	$(BUILD)/mojiconv --completions fish | install -D -m 644 /dev/stdin '$(root)/share/fish/vendor_completions.d/mojiconv.fish'

# An iconv.h on the default include path captures every later build, so only this target puts it there.
install-libiconv: install $(BUILD)/bare/libiconv.so.2
	ln -sf mojiconv/iconv.h '$(root)/include/iconv.h'
	install -m 644 $(BUILD)/bare/libiconv.so.2 '$(lib)/libiconv-mojiconv.so.2'
	ln -sf libiconv-mojiconv.so.2 '$(lib)/libiconv.so.2'
	ln -sf libiconv-mojiconv.so.2 '$(lib)/libiconv.so'
	ln -sf libmojiconv.a '$(lib)/libiconv.a'
	$(FILL) pkgconfig/iconv.pc.in | install -m 644 /dev/stdin '$(lib)/pkgconfig/mojiconv-iconv.pc'
	ln -sf mojiconv-iconv.pc '$(lib)/pkgconfig/iconv.pc'
	ln -sf mojiconv '$(root)/bin/iconv'

# Each of GNU's names is a link to a file of ours. One that is not belongs to another iconv, and stays.
uninstall:
	for link in '$(root)/bin/iconv' '$(root)/include/iconv.h' '$(lib)/pkgconfig/iconv.pc' \
		'$(lib)/libiconv.so.2' '$(lib)/libiconv.so' '$(lib)/libiconv.a'; do \
		case "$$(readlink "$$link")" in *mojiconv*) rm -f "$$link";; esac; done
	rm -rf '$(root)/include/mojiconv' '$(lib)/cmake/mojiconv'
	rm -f '$(root)/bin/mojiconv' '$(lib)/libmojiconv.so.0' '$(lib)/libmojiconv.so' '$(lib)/libmojiconv.a' \
		'$(lib)/libiconv-mojiconv.so.2' '$(lib)/pkgconfig/mojiconv.pc' '$(lib)/pkgconfig/mojiconv-iconv.pc' \
		'$(root)/share/man/man1/mojiconv.1' '$(root)/share/man/man3/mojiconv.3' \
		'$(root)/share/bash-completion/completions/mojiconv' '$(root)/share/zsh/site-functions/_mojiconv' \
		'$(root)/share/fish/vendor_completions.d/mojiconv.fish'

clean:
	$(CARGO) clean
