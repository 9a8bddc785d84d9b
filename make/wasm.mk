# WebAssembly, which has only archives. make/system.mk says what a file like this one gives.

COMMAND := no
# A module cannot ask at run time what the engine has. RUSTFLAGS=-Ctarget-feature=-simd128 overrides this.
RUST_DEFAULTS := -Ctarget-feature=+simd128

$(BUILD)/bare/libmojiconv.a: $(BUILD)/libmojiconv.a make/localcharset.c
	mkdir -p $(@D) && cp $< $@
	$(compile_localcharset)
	$(AR) rsD $@ $(@D)/localcharset.o

$(BUILD)/bare/libiconv.a $(BUILD)/bare/libcharset.a: $(BUILD)/bare/libmojiconv.a
	cp $< $@
