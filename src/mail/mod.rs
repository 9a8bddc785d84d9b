//! The mail RFCs' rules as tools.
//!
//! Each tool takes its charsets and options from a [`Converter`](crate::Converter), which it leaves
//! as it is. Those with `feed` and `finish` stream in constant memory, and any split of the input is fine.
//!
//! ```
//! use mojiconv::{Converter, mail};
//!
//! let converter = Converter::new("UTF-8", "ISO-2022-JP")?;
//! let header = mail::encode_header(&converter, None, "Subject: 日本語\r\n".as_bytes())?;
//! assert_eq!(header, b"Subject: =?ISO-2022-JP?B?GyRCRnxLXDhsGyhC?=\r\n");
//! # Ok::<(), mojiconv::Error>(())
//! ```

mod check;
mod clues;
mod explain;
pub(crate) mod growth;
mod header;
mod label;
mod message;
mod relay;
mod scanner;
mod wrap;

pub use crate::guess::*;
pub use check::{Breach, Checker};
pub use explain::{Explainer, Run};
pub use header::{HeaderFilter, MAX_HEADER, Recovered, WordEncoding, decode_header, encode_header, recover_header};
pub use label::Labeller;
pub use message::{Concern, Field, Item, MAX_MESSAGE, Mailbox, Message, MessageOptions, Part, Rewritten, Warning};
pub use wrap::Wrapper;
