# WASI, which has only archives. make/system.mk says what a file like this one gives.

COMMAND := no
CRATE_TYPES := staticlib

$(BUILD)/bare/libmojiconv.a: $(BUILD)/libmojiconv.a make/localcharset.c
	mkdir -p $(@D) && cp $< $@
	$(CC) -O2 -c make/localcharset.c -o $(@D)/localcharset.o
	$(AR) rsD $@ $(@D)/localcharset.o

$(BUILD)/bare/libiconv.a: $(BUILD)/bare/libmojiconv.a
	cp $< $@
