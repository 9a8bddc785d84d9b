# macOS. make/system.mk says what a file like this one gives.

INSTALLED_SHARED := libmojiconv.0.dylib
# Without this, a program that only calls iconv would carry the mail tools too.
PRIVATE_LIBS := -Wl,-dead_strip

$(BUILD)/bare/lib%.a: $(BUILD)/libmojiconv.a
	mkdir -p $(@D) && cp $< $@

# $(call relink,LIBRARY,FILE,NAME,VERSION) links a library where it is to lie, as its install name is its whole path.
# It exports all that the archive has, since zig, which cross builds use, takes no list of exports.
relink = $(CC) -shared -o '$(lib)/$(2)' -Wl,-install_name,'$(libdir)/$(3)' -Wl,-dead_strip \
	$(if $(4),-compatibility_version $(4) -current_version $(4)) \
	$(symbols_$(1):%=-Wl,-u,_%) $(BUILD)/bare/lib$(1).a $(link_flags)

define install_shared
$(call relink,mojiconv,libmojiconv.0.dylib,libmojiconv.0.dylib)
ln -sf libmojiconv.0.dylib '$(lib)/libmojiconv.dylib'
endef

# A program wants no lower version than it was linked with. These are libtool's numbers for GNU's 1.18.
define install_gnu_shared
$(call relink,iconv,libiconv-mojiconv.2.dylib,libiconv.2.dylib,10.0.0)
$(call relink,charset,libcharset-mojiconv.1.dylib,libcharset.1.dylib,2.0.0)
endef

define gnu_shared_names
$(1) '$(lib)' libiconv-mojiconv.2.dylib libiconv.2.dylib libiconv.dylib
$(1) '$(lib)' libcharset-mojiconv.1.dylib libcharset.1.dylib libcharset.dylib
endef

uninstall_shared = rm -f '$(lib)/libmojiconv.0.dylib' '$(lib)/libmojiconv.dylib' \
	'$(lib)/libiconv-mojiconv.2.dylib' '$(lib)/libcharset-mojiconv.1.dylib'
