# The targets install, install-libiconv and uninstall.

PREFIX ?= /usr/local
BINDIR ?= bin
LIBDIR ?= lib
INCLUDEDIR ?= include
DATADIR ?= share
MANDIR ?= $(datadir)/man
DOCDIR ?= $(datadir)/doc/mojiconv
INSTALL ?= install

# The command line may set these too, as for a package of GNU's.
prefix = $(PREFIX)
in_prefix = $(if $(filter /% $(prefix)/%,$(1)),$(1),$(prefix)/$(1))
bindir = $(call in_prefix,$(BINDIR))
libdir = $(call in_prefix,$(LIBDIR))
includedir = $(call in_prefix,$(INCLUDEDIR))
datadir = $(call in_prefix,$(DATADIR))
mandir = $(call in_prefix,$(MANDIR))
docdir = $(call in_prefix,$(DOCDIR))

bin = $(DESTDIR)$(bindir)
lib = $(DESTDIR)$(libdir)
headers = $(DESTDIR)$(includedir)
man = $(DESTDIR)$(mandir)
doc = $(DESTDIR)$(docdir)
bash_completion = $(DESTDIR)$(datadir)/bash-completion/completions
zsh_completion = $(DESTDIR)$(datadir)/zsh/site-functions
fish_completion = $(DESTDIR)$(datadir)/fish/vendor_completions.d
licences := LICENSE-APACHE LICENSE-MIT NOTICE-CRATES NOTICE-DATA

# $(call save,COMMAND,FILE) installs what a command prints.
save = $(1) > '$(2)' && chmod 644 '$(2)'
# $(call relative,FROM,TO) is the way from one folder to another, so that the prefix can be moved.
relative = $(shell sh make/relative '$(1)' '$(2)')
# $(call fill,TEMPLATE,FILE). make/install.cmake fills the same templates.
fill = $(call save,sed -e 's|@PREFIX@|$(prefix)|g' -e 's|@VERSION@|$(VERSION)|g' -e 's|@LIBS@|$(PRIVATE_LIBS)|g' \
	-e 's|@LIBDIR@|$(call relative,$(prefix),$(libdir))|g' \
	-e 's|@INCLUDEDIR@|$(call relative,$(prefix),$(includedir))|g' \
	-e 's|@LIBDIR_TO_INCLUDEDIR@|$(call relative,$(libdir),$(includedir))|g' -e 's|@STATIC@|libmojiconv.a|g' \
	-e 's|@SHARED@|$(INSTALLED_SHARED)|g' -e 's|@IMPLIB@|$(INSTALLED_IMPLIB)|g' pkgconfig/$(1).in,$(2))

.PHONY: install install-libiconv uninstall

install: all
	$(INSTALL) -d '$(headers)/mojiconv' '$(lib)/pkgconfig' '$(lib)/cmake/mojiconv' '$(man)/man3' '$(doc)'
	$(install_shared)
	$(INSTALL) -m 644 $(BUILD)/bare/libmojiconv.a '$(lib)'
	$(INSTALL) -m 644 include/*.h '$(headers)/mojiconv'
	$(INSTALL) -m 644 man/mojiconv.3 '$(man)/man3'
	$(INSTALL) -m 644 $(licences) '$(doc)'
	$(call fill,mojiconv.pc,$(lib)/pkgconfig/mojiconv.pc)
	$(call fill,mojiconvConfig.cmake,$(lib)/cmake/mojiconv/mojiconvConfig.cmake)
	$(call fill,mojiconvConfigVersion.cmake,$(lib)/cmake/mojiconv/mojiconvConfigVersion.cmake)
ifneq ($(has_command),)
	$(INSTALL) -d '$(bin)' '$(man)/man1'
	$(INSTALL) -m 755 $(BUILD)/mojiconv$(EXE) '$(bin)'
	$(INSTALL) -m 644 man/mojiconv.1 '$(man)/man1'
# The command writes these, so it must be one that runs here.
ifeq ($(TARGET),)
	$(INSTALL) -d '$(bash_completion)' '$(zsh_completion)' '$(fish_completion)'
	$(call save,$(BUILD)/mojiconv --completions bash,$(bash_completion)/mojiconv)
	$(call save,$(BUILD)/mojiconv --completions zsh,$(zsh_completion)/_mojiconv)
	$(call save,$(BUILD)/mojiconv --completions fish,$(fish_completion)/mojiconv.fish)
endif
endif

# Each of GNU's names stands for a file of ours. The argument is make/gnu-name with what it is to do.
define gnu_library_names
$(1) '$(headers)' mojiconv/iconv.h iconv.h
$(1) '$(headers)' mojiconv/localcharset.h localcharset.h
$(1) '$(headers)' mojiconv/libcharset.h libcharset.h
$(1) '$(lib)' libiconv-mojiconv.a libiconv.a
$(1) '$(lib)' libcharset-mojiconv.a libcharset.a
$(1) '$(lib)/pkgconfig' mojiconv-iconv.pc iconv.pc
$(1) '$(man)/man3' mojiconv.3 iconv.3 iconv_open.3 iconv_close.3 iconv_open_into.3 iconvctl.3
$(gnu_shared_names)
endef

define gnu_command_names
$(1) '$(bin)' mojiconv$(EXE) iconv$(EXE)
$(1) '$(man)/man1' mojiconv.1 iconv.1
endef

# An iconv.h on the default include path captures every later build, so only this target puts it there.
install-libiconv: install
	$(install_gnu_shared)
	$(INSTALL) -m 644 $(BUILD)/bare/libiconv.a '$(lib)/libiconv-mojiconv.a'
	$(INSTALL) -m 644 $(BUILD)/bare/libcharset.a '$(lib)/libcharset-mojiconv.a'
	$(call fill,iconv.pc,$(lib)/pkgconfig/mojiconv-iconv.pc)
	$(call gnu_library_names,sh make/gnu-name $(ALIAS))
	$(if $(has_command),$(call gnu_command_names,sh make/gnu-name $(ALIAS)))

uninstall:
	$(call gnu_library_names,sh make/gnu-name remove)
	$(call gnu_command_names,sh make/gnu-name remove)
	$(uninstall_shared)
	rm -rf '$(headers)/mojiconv' '$(lib)/cmake/mojiconv'
	rm -f '$(bin)/mojiconv$(EXE)' '$(lib)/libmojiconv.a' '$(lib)/libiconv-mojiconv.a' '$(lib)/libcharset-mojiconv.a' \
		'$(lib)/pkgconfig/mojiconv.pc' '$(lib)/pkgconfig/mojiconv-iconv.pc' \
		'$(man)/man1/mojiconv.1' '$(man)/man3/mojiconv.3' $(foreach file,$(licences),'$(doc)/$(file)') \
		'$(bash_completion)/mojiconv' '$(zsh_completion)/_mojiconv' '$(fish_completion)/mojiconv.fish'
	rmdir '$(doc)' 2> /dev/null || true
