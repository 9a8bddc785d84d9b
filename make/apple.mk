# macOS. make/system.mk says what a file like this one gives.

# The shared libraries are linked from the archive, when they are installed.
CRATE_TYPES := staticlib
INSTALLED_SHARED := $(libdir)/libmojiconv.0.dylib
OWN_INSTALLED := '$(lib)/libmojiconv.0.dylib' '$(lib)/libmojiconv.dylib' '$(lib)/libiconv-mojiconv.2.dylib'
GNU_INSTALLED := '$(lib)/libiconv.2.dylib' '$(lib)/libiconv.dylib'

$(BUILD)/bare/libmojiconv.a $(BUILD)/bare/libiconv.a: $(BUILD)/libmojiconv.a
	mkdir -p $(@D) && cp $< $@

# $(call relink,FILE,NAME) links a library where it is to lie, as its install name is its whole path.
relink = $(CC) -shared -o '$(lib)/$(1)' -Wl,-install_name,'$(libdir)/$(2)' -Wl,-dead_strip \
	$(DECLARED:%=-Wl,-u,_%) $(BUILD)/bare/libmojiconv.a

define install_shared
$(call relink,libmojiconv.0.dylib,libmojiconv.0.dylib)
$(call alias,libmojiconv.0.dylib,$(lib),libmojiconv.dylib)
endef

# A program wants no lower version than it was linked with, and libtool numbers GNU's 1.18 as 10.
define install_gnu_shared
$(call relink,libiconv-mojiconv.2.dylib,libiconv.2.dylib) -Wl,-compatibility_version,10.0.0,-current_version,10.0.0
$(call alias,libiconv-mojiconv.2.dylib,$(lib),libiconv.2.dylib)
$(call alias,libiconv-mojiconv.2.dylib,$(lib),libiconv.dylib)
endef
