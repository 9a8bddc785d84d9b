# WASI, which has only archives. make/system.mk says what a file like this one gives.

COMMAND := no
CRATE_TYPES := staticlib

$(BUILD)/bare/libmojiconv.a $(BUILD)/bare/libiconv.a: $(BUILD)/libmojiconv.a
	mkdir -p $(@D) && cp $< $@
