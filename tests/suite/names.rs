//! Names, labels and the charsets that only mail has.
