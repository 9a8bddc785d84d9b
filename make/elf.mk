# Linux, Android and the BSDs. make/system.mk says what a file like this one gives.

SHARED := libmojiconv.so
# Without this, a program that only calls iconv would carry the mail tools too.
PRIVATE_LIBS := -Wl,--gc-sections
ifneq ($(findstring android,$(system)),)
# An app can hold only libraries whose names end in ".so", and Google Play wants pages of 16 KiB.
soname := libmojiconv.so
RELINKED := libiconv.so libcharset.so
gnu_file = $(1:.so=-mojiconv.so)
system_flags := -Wl,-z,max-page-size=16384
else
soname := libmojiconv.so.0
RELINKED := libiconv.so.2 libcharset.so.1
# Of two files with one soname, ldconfig links to the higher version. Ours must beat GNU's libiconv.so.2.7.0.
gnu_file = $(1).99.mojiconv
ifneq ($(findstring linux,$(system)),)
# Only libmojiconv has these. In libiconv they would capture the calls of every other library in the process.
symbols_mojiconv += iconv_open iconv iconv_close
PRIVATE_LIBS += -ldl
endif
endif
INSTALLED_SHARED := $(soname)
iconv_soname := $(firstword $(RELINKED))
charset_soname := $(lastword $(RELINKED))

# A program that uses gnulib has a locale_charset of its own, and one that links libcharset has both of these.
weaken = $(OBJCOPY) -R .llvmbc -R .llvmcmd $(symbols_charset:%=--weaken-symbol=%) $(1)
# $(call relink,COMPILER,SONAME) makes a shared library of an archive.
relink = $(1) -shared -o $@ -Wl,-soname,$(2),-z,relro,-z,now,-z,defs,--gc-sections $(system_flags) \
	-Wl,--whole-archive $< -Wl,--no-whole-archive $(link_flags)

# An archive of one object, in which only the library's own symbols are global. Cargo's archive also has the
# compiler's builtins, which could clash with those of another Rust library.
$(BUILD)/bare/lib%.a: $(BUILD)/libmojiconv.a make/exports
	mkdir -p $(@D)
	$(LD) -r $(if $(filter charset,$*),--gc-sections -S) -o $(@:.a=.o) $(addprefix -u ,$(symbols_$*)) $<
	$(OBJCOPY) $(addprefix -G ,$(symbols_$*)) -R .group $(@:.a=.o)
	rm -f $@ && $(AR) rcsD $@ $(@:.a=.o)

$(BUILD)/bare/$(iconv_soname): $(BUILD)/bare/libiconv.a
	$(call relink,$(CC),$(@F))

$(BUILD)/bare/$(charset_soname): $(BUILD)/bare/libcharset.a
	$(call relink,$(CC),$(@F))

define install_shared
$(INSTALL) -m 644 $(BUILD)/$(SHARED) '$(lib)/$(soname)'
$(if $(filter-out $(SHARED),$(soname)),ln -sf $(soname) '$(lib)/$(SHARED)')
endef

# Release 0.1 had this name for the file.
old_file = '$(lib)/libiconv-mojiconv.so.2'

define install_gnu_shared
$(INSTALL) -m 644 $(BUILD)/bare/$(iconv_soname) '$(lib)/$(call gnu_file,$(iconv_soname))'
$(INSTALL) -m 644 $(BUILD)/bare/$(charset_soname) '$(lib)/$(call gnu_file,$(charset_soname))'
rm -f $(old_file)
endef

define gnu_shared_names
$(1) '$(lib)' $(call gnu_file,$(iconv_soname)) $(sort libiconv.so $(iconv_soname))
$(1) '$(lib)' $(call gnu_file,$(charset_soname)) $(sort libcharset.so $(charset_soname))
endef

uninstall_shared = rm -f '$(lib)/$(soname)' '$(lib)/$(SHARED)' $(old_file) \
	$(foreach name,$(RELINKED),'$(lib)/$(call gnu_file,$(name))')

# The code uses no `std`, and only those functions of libc that musl has too.
MUSL_CC ?= musl-gcc
MUSL := $(CARGO_TARGET_DIR)/musl
.PHONY: musl
musl: $(MUSL)/libmojiconv.so

$(MUSL)/libmojiconv.a: $(BUILD)/bare/libmojiconv.a
	mkdir -p $(@D) && cp $< $@

$(MUSL)/libmojiconv.so: $(MUSL)/libmojiconv.a
	$(call relink,$(MUSL_CC),libmojiconv.so.0)
	ln -sf libmojiconv.so $@.0
