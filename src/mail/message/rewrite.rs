//! Rewrites a message entity by entity, and copies whatever has no reason to change. A [`Goal`] says what
//! becomes of each field and each simple body.

use super::entity::{Entity, Kind, Place, Role};
use super::envelope;
use super::header::{ENCODING, Field, Header, LENGTH, TYPE, VERSION, stated_length};
use super::lines::{Newline, has_only, newline_of, with_newline};
use super::quoting::{Hazards, to_base64};
use super::transfer::Transfer;
use super::walk::Walk;
use super::warning::{Concern, Stop};
use crate::Error;
use crate::codec::ESC;
use crate::mail::growth::{Append, concat, to_string};
use crate::mail::header::with_charset;
use alloc::borrow::Cow;
use alloc::string::String;
use alloc::vec::Vec;
use memchr::memmem;

/// Output, of which all that does not change is borrowed from the input.
pub type Pieces<'a> = Vec<Cow<'a, [u8]>>;

pub trait Goal {
    /// Whether all that is written must be 7-bit.
    fn is_seven_bit(&self) -> bool;

    fn field(&self, walk: &mut Walk, field: &mut Field, newline: Newline) -> Result<(), Error>;

    /// What becomes of a body that has no entities inside it. `boundaries` are those of the multiparts around it.
    fn body(&self, walk: &mut Walk, entity: &Entity, boundaries: &[String]) -> Result<Body, Stop>;
}

pub enum Body {
    /// It is text that is right as it is.
    Same,
    /// It is not the message's text, so every byte of it must stay, line ends too.
    Kept,
    New {
        bytes: Vec<u8>,
        transfer: Transfer,
        /// The charset for its `Content-Type`, if that is to have one.
        label: Option<&'static str>,
    },
}

/// What has become of a body, or of an entity.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Change {
    None,
    SevenBit,
    EightBit,
}

impl Change {
    fn to(new: &[u8]) -> Change {
        if new.is_ascii() { Change::SevenBit } else { Change::EightBit }
    }
}

pub struct Rewriter<'a> {
    pub walk: Walk,
    goal: &'a dyn Goal,
    boundaries: Vec<String>,
    /// How many entities so far depend on their line ends.
    kept: usize,
}

impl Rewriter<'_> {
    pub fn new(walk: Walk, goal: &dyn Goal) -> Rewriter<'_> {
        Rewriter { walk, goal, boundaries: Vec::new(), kept: 0 }
    }

    pub fn message<'a>(&mut self, bytes: &'a [u8], place: Place, out: &mut Pieces<'a>) -> Result<Change, Stop> {
        let (envelope, rest) = match envelope::split(bytes, place.depth == 0) {
            Ok(split) => split,
            Err((concern, what)) => return self.leave(bytes, Stop::new(concern, what), out),
        };
        if place.depth == 0 && place.is_in_mbox && memmem::find(bytes, b"\nFrom ").is_some() {
            let reason = "some readers would start another message at a line of it that starts with \"From \"";
            return self.leave_ambiguous(bytes, Stop::new(Concern::Ambiguous, reason), out);
        }
        out.append_checked(Cow::from(envelope))?;
        let outer = self.walk.clues;
        let change = self.entity(rest, place, out);
        self.walk.clues = outer;
        change
    }

    /// Copies bytes, and warns of why. At a limit, work on the whole message ends.
    fn leave<'a>(&mut self, bytes: &'a [u8], stop: Stop, out: &mut Pieces<'a>) -> Result<Change, Stop> {
        match stop {
            Stop::Stays(concern, reason) if concern != Concern::Limit => self.walk.leave(concern, b"", reason)?,
            _ => return Err(stop),
        }
        self.keep(bytes, out)
    }

    /// The same, but with no warning for ASCII that no reading would find anything to decode in.
    fn leave_ambiguous<'a>(&mut self, bytes: &'a [u8], stop: Stop, out: &mut Pieces<'a>) -> Result<Change, Stop> {
        let has = |sign: &str| bytes.windows(sign.len()).any(|found| found.eq_ignore_ascii_case(sign.as_bytes()));
        let is_plain = bytes.is_ascii() && !bytes.contains(&ESC) && !["=?", "*=", TYPE, ENCODING].into_iter().any(has);
        if is_plain { self.keep(bytes, out) } else { self.leave(bytes, stop, out) }
    }

    fn keep<'a>(&mut self, bytes: &'a [u8], out: &mut Pieces<'a>) -> Result<Change, Stop> {
        self.kept += 1;
        out.append_checked(Cow::from(bytes))?;
        Ok(Change::None)
    }

    fn entity<'a>(&mut self, bytes: &'a [u8], place: Place, out: &mut Pieces<'a>) -> Result<Change, Stop> {
        let mut entity = self.walk.enter(bytes, place)?;
        if let Some(stop) = entity.ambiguity() {
            return self.leave_ambiguous(bytes, stop, out);
        }
        for field in &mut entity.header.fields {
            self.goal.field(&mut self.walk, field, entity.place.newline)?;
        }
        let (body, slot) = (entity.body, out.len());
        out.append_checked(Cow::from(&bytes[..bytes.len() - body.len()]))?;
        let change = match entity.kind {
            Kind::Multipart | Kind::Message => self.container(&mut entity, out),
            _ => self.simple(&mut entity, out),
        };
        let change = match change {
            Ok(Change::None) => {
                out.truncate(slot + 1);
                out.append_checked(Cow::from(body)).map(|()| Change::None)?
            }
            Ok(change) => self.update_length(&mut entity.header, body.len(), &out[slot + 1..]).map(|()| change)?,
            Err(stop) => {
                out.truncate(slot + 1);
                self.leave(body, stop, out)?
            }
        };
        if self.goal.is_seven_bit() && place.depth == 0 {
            add_version(&mut entity)?;
        }
        let Some(header) = entity.header.changed()? else { return Ok(change) };
        out[slot] = header.into();
        Ok(change.max(Change::to(&out[slot])))
    }

    /// Writes a new body for an entity that has none inside it, and changes its header to suit.
    #[inline(never)]
    fn simple(&mut self, entity: &mut Entity, out: &mut Pieces) -> Result<Change, Stop> {
        let (bytes, transfer, label) = match self.goal.body(&mut self.walk, entity, &self.boundaries)? {
            Body::New { bytes, transfer, label } => (bytes, transfer, label),
            body => {
                self.kept += usize::from(matches!(body, Body::Kept) && entity.transfer != Some(Transfer::Base64));
                return Ok(Change::None);
            }
        };
        let new_type = match label.filter(|label| !entity.content.has_label(label)) {
            Some(label) => {
                let value = str::from_utf8(entity.header.get(TYPE).unwrap_or_default());
                let changed = value.map_or(Ok(None), |value| with_charset(value, label))?;
                let reason = "its Content-Type is too malformed to take a new charset";
                Some(changed.ok_or_else(|| Stop::new(Concern::Damaged, reason))?)
            }
            None => None,
        };
        add_version(entity)?;
        new_type.map_or(Ok(()), |value| entity.header.set(TYPE, value.as_bytes()))?;
        self.replace_body(entity, bytes, transfer, out)
    }

    fn replace_body(
        &self,
        entity: &mut Entity,
        mut bytes: Vec<u8>,
        transfer: Transfer,
        out: &mut Pieces,
    ) -> Result<Change, Stop> {
        if entity.transfer != Some(transfer) || self.goal.is_seven_bit() && entity.header.get(ENCODING).is_none() {
            entity.header.set(ENCODING, transfer.value())?;
        }
        if entity.place.must_end_line && !bytes.is_empty() && !bytes.ends_with(b"\n") {
            // A soft break ends the line, and adds nothing to the text.
            bytes.append_checked(if transfer == Transfer::QuotedPrintable { &b"="[..] } else { b"" })?;
            bytes.append_checked(entity.place.newline)?;
        }
        let change = Change::to(&bytes);
        out.append_checked(Cow::from(bytes))?;
        Ok(change)
    }

    /// Writes a new body for a multipart or a message. Whatever it has written is void unless there is a change.
    fn container<'a>(&mut self, entity: &mut Entity<'a>, out: &mut Pieces<'a>) -> Result<Change, Stop> {
        // RFC 2046 allows these no transfer encoding, so what is inside them has to become 7-bit.
        let must_change = self.goal.is_seven_bit() && !entity.body.is_ascii();
        if entity.is_sealed() || entity.is_file && !must_change || entity.body.is_empty() {
            self.kept += 1;
            return Ok(Change::None);
        }
        if let Some(bytes) = entity.unwrap()? {
            return self.encoded_container(entity, &bytes, out);
        }
        let start = out.len();
        let change = self.inside(entity, entity.body, entity.inside(false), out)?;
        // An entity that holds 8-bit parts must say so too (RFC 2045, section 6.4).
        let new = match entity.transfer {
            Some(Transfer::SevenBit) if change == Change::EightBit => Transfer::EightBit,
            Some(Transfer::EightBit)
                if self.goal.is_seven_bit() && out[start..].iter().all(|piece| piece.is_ascii()) =>
            {
                Transfer::SevenBit
            }
            _ => return Ok(change),
        };
        entity.header.set(ENCODING, new.value())?;
        Ok(change)
    }

    fn inside<'a>(
        &mut self,
        entity: &Entity,
        body: &'a [u8],
        place: Place,
        out: &mut Pieces<'a>,
    ) -> Result<Change, Stop> {
        if entity.kind == Kind::Message {
            return self.message(body, place, out);
        }
        let (parts, mut change, mut done) = (entity.parts(body)?, Change::None, 0);
        self.boundaries.append_checked(to_string(entity.content.boundary.as_deref().unwrap_or_default())?)?;
        for (part, number) in parts.zip(1..) {
            out.append_checked(Cow::from(&body[done..part.start]))?;
            done = part.end;
            let place = Place { must_end_line: place.must_end_line && done == body.len(), ..place };
            self.walk.numbers.append_checked(number)?;
            change = change.max(self.entity(&body[part], place, out)?);
            self.walk.numbers.pop();
        }
        self.boundaries.pop();
        out.append_checked(Cow::from(&body[done..]))?;
        Ok(change)
    }

    /// The same for one that is itself in base64 or quoted-printable. It loses that encoding where it safely can.
    #[inline(never)]
    fn encoded_container(&mut self, entity: &mut Entity, bytes: &[u8], out: &mut Pieces) -> Result<Change, Stop> {
        let (mut pieces, kept, Place { newline, must_end_line, is_in_mbox, .. }) =
            (Vec::new(), self.kept, entity.place);
        let change = self.inside(entity, bytes, entity.inside(true), &mut pieces)?;
        let new = concat(&pieces)?;
        let is_exact = has_only(newline, &new) && (!must_end_line || new.ends_with(b"\n"));
        let is_all_text = self.kept == kept && newline_of(&new).is_some_and(|own| has_only(own, &new));
        let old = (entity.transfer.unwrap_or(Transfer::Base64), entity.body);
        let is_unsafe = Hazards::of(&self.boundaries, old, &new, is_in_mbox)?.are_in(&new);
        if (is_exact || is_all_text) && !is_unsafe && (new.is_ascii() || !self.goal.is_seven_bit()) {
            let transfer = if self.goal.is_seven_bit() { Transfer::SevenBit } else { Transfer::EightBit };
            return self.replace_body(entity, with_newline(&new, newline)?, transfer, out);
        }
        match change {
            Change::None => Ok(change),
            _ => self.replace_body(entity, to_base64(&new, newline)?, Transfer::Base64, out),
        }
    }

    /// Some readers of an mbox find the next message by `Content-Length`. Writers differ on whether the last line end counts.
    fn update_length(&mut self, header: &mut Header, old: usize, new: &[Cow<[u8]>]) -> Result<(), Error> {
        let Some(stated) = header.get(LENGTH).and_then(stated_length).filter(|stated| stated.abs_diff(old) <= 2) else {
            return Ok(());
        };
        self.kept += 1;
        let length = (stated + new.iter().map(|piece| piece.len()).sum::<usize>()).saturating_sub(old);
        header.set(LENGTH, to_string(format_args!(" {length}"))?.as_bytes())
    }
}

fn add_version(entity: &mut Entity) -> Result<(), Error> {
    let is_missing = entity.place.role == Role::Message && entity.header.get(VERSION).is_none();
    if is_missing { entity.header.set(VERSION, b" 1.0") } else { Ok(()) }
}
