# Windows, with MinGW-w64. make/system.mk says what a file like this one gives.

EXE := .exe
SHARED := mojiconv.dll
RELINKED := mojiconv.dll libiconv-2.dll libcharset-1.dll
INSTALLED_SHARED = $(call relative,$(libdir),$(bindir))/mojiconv.dll
INSTALLED_IMPLIB := libmojiconv.dll.a
# Without this, a program that only calls iconv would carry the mail tools too.
PRIVATE_LIBS := -Wl,--gc-sections
# A link would not survive the trip to Windows.
ALIAS := copy

# A program that uses gnulib has one of these names, and another Rust library has the other.
$(BUILD)/bare/libmojiconv.a: $(BUILD)/libmojiconv.a make/localcharset.c
	mkdir -p $(@D)
	$(OBJCOPY) -R .llvmbc -R .llvmcmd --redefine-sym locale_charset=mojiconv_locale_charset \
		--redefine-sym rust_eh_personality=mojiconv_eh_personality $< $@
	$(compile_localcharset)
	$(AR) rsD $@ $(@D)/localcharset.o

$(BUILD)/bare/libiconv.a $(BUILD)/bare/libcharset.a: $(BUILD)/bare/libmojiconv.a
	cp $< $@

# $(call relink,LIBRARY) makes a DLL of an archive, and its import library.
define relink
printf '%s\n' EXPORTS $(symbols_$(1)) | sed 's/^_libiconv_version/& DATA/' > $(@D)/lib$(1).def
$(CC) -shared -o $@ $(@D)/lib$(1).def $< -static-libgcc \
	-Wl,--gc-sections,--out-implib,$(@D)/lib$(1).dll.a $(link_flags)
endef

# Cargo's DLL is not installed, because with Rust 1.89 its import library takes _libiconv_version for a function.
$(BUILD)/bare/mojiconv.dll: $(BUILD)/bare/libmojiconv.a make/exports
	$(call relink,mojiconv)

$(BUILD)/bare/libiconv-2.dll: $(BUILD)/bare/libiconv.a make/exports
	$(call relink,iconv)

$(BUILD)/bare/libcharset-1.dll: $(BUILD)/bare/libcharset.a make/exports
	$(call relink,charset)

define install_shared
$(INSTALL) -d '$(bin)'
$(INSTALL) -m 755 $(BUILD)/bare/mojiconv.dll '$(bin)'
$(INSTALL) -m 644 $(BUILD)/bare/libmojiconv.dll.a '$(lib)'
endef

define install_gnu_shared
$(INSTALL) -m 755 $(BUILD)/bare/libiconv-2.dll '$(bin)/libiconv-mojiconv.dll'
$(INSTALL) -m 755 $(BUILD)/bare/libcharset-1.dll '$(bin)/libcharset-mojiconv.dll'
$(INSTALL) -m 644 $(BUILD)/bare/libiconv.dll.a '$(lib)/libiconv-mojiconv.dll.a'
$(INSTALL) -m 644 $(BUILD)/bare/libcharset.dll.a '$(lib)/libcharset-mojiconv.dll.a'
endef

define gnu_shared_names
$(1) '$(bin)' libiconv-mojiconv.dll libiconv-2.dll
$(1) '$(bin)' libcharset-mojiconv.dll libcharset-1.dll
$(1) '$(lib)' libiconv-mojiconv.dll.a libiconv.dll.a
$(1) '$(lib)' libcharset-mojiconv.dll.a libcharset.dll.a
endef

uninstall_shared = rm -f '$(bin)/mojiconv.dll' '$(lib)/libmojiconv.dll.a' \
	$(foreach name,iconv charset,'$(bin)/lib$(name)-mojiconv.dll' '$(lib)/lib$(name)-mojiconv.dll.a')
