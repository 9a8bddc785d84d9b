# Windows, with MinGW-w64. make/system.mk says what a file like this one gives.

EXE := .exe
SHARED := mojiconv.dll
GNU_SHARED := libiconv-2.dll
INSTALLED_SHARED := $(PREFIX)/bin/mojiconv.dll
INSTALLED_IMPLIB := $(libdir)/libmojiconv.dll.a
OWN_INSTALLED := '$(root)/bin/mojiconv.dll' '$(lib)/libmojiconv.dll.a'
GNU_INSTALLED := '$(root)/bin/libiconv-2.dll' '$(lib)/libiconv.dll.a'

# A link would not survive the trip to Windows.
alias = cp -f '$(2)/$(1)' '$(2)/$(3)'
is_ours = grep -qs mojiconv $(1)

# A program that uses gnulib has one of these names, and another Rust library has the other.
$(BUILD)/bare/libmojiconv.a: $(BUILD)/libmojiconv.a make/localcharset.c
	mkdir -p $(@D)
	$(OBJCOPY) -R .llvmbc -R .llvmcmd --redefine-sym locale_charset=mojiconv_locale_charset \
		--redefine-sym rust_eh_personality=mojiconv_eh_personality $< $@
	$(CC) -O2 -c make/localcharset.c -o $(@D)/localcharset.o
	$(AR) rsD $@ $(@D)/localcharset.o

$(BUILD)/bare/libiconv.a: $(BUILD)/bare/libmojiconv.a
	cp $< $@

$(BUILD)/bare/libiconv-2.dll: $(BUILD)/bare/libiconv.a
	printf '%s\n' EXPORTS $(DECLARED) | sed 's/^_libiconv_version/& DATA/' > $(@D)/libiconv.def
	$(CC) -shared -o $@ $(@D)/libiconv.def $< -Wl,--gc-sections,--out-implib,$(@D)/libiconv.dll.a

define install_shared
install -d '$(root)/bin'
install -m 755 $(BUILD)/mojiconv.dll '$(root)/bin'
install -m 644 $(BUILD)/libmojiconv.dll.a '$(lib)'
endef

define install_gnu_shared
install -m 755 $(BUILD)/bare/libiconv-2.dll '$(root)/bin'
install -m 644 $(BUILD)/bare/libiconv.dll.a '$(lib)'
endef
