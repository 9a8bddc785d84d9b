//! The symbolic names that POSIX gives to the characters of ASCII (Base Definitions, sections 6.1 and 6.4).

/// In the order of their codes, with a slash between synonyms. Letters are their own names.
const NAMES: &str = "NUL SOH STX ETX EOT ENQ ACK alert/BEL backspace/BS tab/HT newline/LF vertical-tab/VT \
    form-feed/FF carriage-return/CR SO SI DLE DC1 DC2 DC3 DC4 NAK SYN ETB CAN EM SUB ESC IS4/FS IS3/GS IS2/RS IS1/US \
    space exclamation-mark quotation-mark number-sign dollar-sign percent-sign ampersand apostrophe left-parenthesis \
    right-parenthesis asterisk plus-sign comma hyphen/hyphen-minus period/full-stop slash/solidus \
    zero one two three four five six seven eight nine colon semicolon less-than-sign equals-sign greater-than-sign \
    question-mark commercial-at A B C D E F G H I J K L M N O P Q R S T U V W X Y Z left-square-bracket \
    backslash/reverse-solidus right-square-bracket circumflex/circumflex-accent underscore/low-line grave-accent \
    a b c d e f g h i j k l m n o p q r s t u v w x y z left-brace/left-curly-bracket vertical-line \
    right-brace/right-curly-bracket tilde DEL";

pub fn portable() -> impl Iterator<Item = (&'static str, u32)> {
    NAMES.split(' ').zip(0..).flat_map(|(names, scalar)| names.split('/').map(move |name| (name, scalar)))
}
