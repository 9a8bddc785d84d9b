# Linux, Android and the BSDs. make/system.mk says what a file like this one gives.

SHARED := libmojiconv.so
ifneq ($(findstring android,$(system)),)
# An app can hold only libraries whose names end in ".so".
soname := libmojiconv.so
GNU_SHARED := libiconv.so
else
soname := libmojiconv.so.0
GNU_SHARED := libiconv.so.2
ifneq ($(findstring linux,$(system)),)
plain_names := iconv_open iconv iconv_close
PRIVATE_LIBS := -ldl
endif
endif
gnu_file := $(GNU_SHARED:libiconv%=libiconv-mojiconv%)
NAMING := -Wl,-soname,$(soname)
INSTALLED_SHARED := $(libdir)/$(soname)
OWN_INSTALLED := '$(lib)/$(soname)' '$(lib)/libmojiconv.so' '$(lib)/$(gnu_file)'
GNU_INSTALLED := '$(lib)/$(GNU_SHARED)' '$(lib)/libiconv.so'

# A program that uses gnulib has a locale_charset of its own.
weaken = $(OBJCOPY) -R .llvmbc -R .llvmcmd --weaken-symbol=locale_charset $(1)
# $(call relink,COMPILER,SONAME) makes a shared library of an archive.
relink = $(1) -shared -o $@ -Wl,-soname,$(2),-z,relro,-z,now,-z,defs,--gc-sections \
	-Wl,--whole-archive $< -Wl,--no-whole-archive

# $(call bare,SYMBOLS) makes an archive of one object, with only those symbols global. Cargo's also has the
# compiler's builtins, which could clash with those of another Rust library.
define bare
mkdir -p $(@D)
$(LD) -r -o $(@:.a=.o) $(addprefix -u ,$(1)) $<
$(OBJCOPY) $(addprefix -G ,$(1)) -R .group $(@:.a=.o)
rm -f $@ && $(AR) rcsD $@ $(@:.a=.o)
endef

$(BUILD)/bare/libmojiconv.a: $(BUILD)/libmojiconv.a
	$(call bare,$(DECLARED) $(plain_names))

# With the plain names, linking it would capture the calls of every other library in the process.
$(BUILD)/bare/libiconv.a: $(BUILD)/libmojiconv.a
	$(call bare,$(DECLARED))

$(BUILD)/bare/$(GNU_SHARED): $(BUILD)/bare/libiconv.a
	$(call relink,$(CC),$(GNU_SHARED))

define install_shared
install -m 644 $(BUILD)/$(SHARED) '$(lib)/$(soname)'
$(if $(filter-out $(SHARED),$(soname)),$(call alias,$(soname),$(lib),$(SHARED)))
endef

define install_gnu_shared
install -m 644 $(BUILD)/bare/$(GNU_SHARED) '$(lib)/$(gnu_file)'
$(call alias,$(gnu_file),$(lib),$(GNU_SHARED))
$(call alias,$(gnu_file),$(lib),libiconv.so)
endef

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
