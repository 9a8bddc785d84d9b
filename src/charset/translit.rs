//! The stand-ins of `//TRANSLIT`.

use super::built::{GLIBC_STAND_INS, GNU_STAND_INS, JIS_STAND_INS};
use super::packed::Sparse;

/// Rules, as `build/translit.rs` lays them out.
const RULES: &str = include_str!(concat!(env!("OUT_DIR"), "/stand-ins.txt"));

#[derive(Clone, Copy)]
pub struct Rules(Sparse);

/// JIS X 0208's twins of what Windows types.
pub const JIS: Rules = Rules(JIS_STAND_INS);
/// Where GNU's manner differs from [`GLIBC`].
pub const GNU: Rules = Rules(GNU_STAND_INS);
/// The rules of glibc's C.UTF-8 locale.
pub const GLIBC: Rules = Rules(GLIBC_STAND_INS);

pub struct StandIn {
    /// Characters that the target must have for this stand-in to apply.
    pub needs: &'static str,
    pub text: &'static str,
}

impl Rules {
    /// A scalar's stand-ins in order of preference, if there is a rule for it.
    pub fn get(self, scalar: u32) -> Option<impl Iterator<Item = StandIn>> {
        let mut rest = RULES.get(self.0.get(scalar)? as usize..)?;
        let mut piece = move || {
            let end = rest.bytes().position(|byte| byte <= 2)?;
            let (text, mark) = (&rest[..end], rest.as_bytes()[end]);
            rest = &rest[end + 1..];
            Some((text, mark))
        };
        Some(core::iter::from_fn(move || match piece()? {
            (text, 1) => Some(StandIn { needs: "", text }),
            (needs, 2) => piece().map(|(text, _)| StandIn { needs, text }),
            _ => None,
        }))
    }
}

/// The conjoining letters of a Hangul syllable (Unicode, section 3.12), as the compatibility letters
/// that legacy Korean charsets have.
pub fn hangul_letters(scalar: u32) -> Option<impl Iterator<Item = u32>> {
    const INITIALS: &str = "ㄱㄲㄴㄷㄸㄹㅁㅂㅃㅅㅆㅇㅈㅉㅊㅋㅌㅍㅎ";
    const FINALS: &str = "ㄱㄲㄳㄴㄵㄶㄷㄹㄺㄻㄼㄽㄾㄿㅀㅁㅂㅄㅅㅆㅇㅈㅊㅋㅌㅍㅎ";
    let index = scalar.checked_sub(0xAC00)? as usize;
    let initial = INITIALS.chars().nth(index / 588)?;
    let last = (index % 28).checked_sub(1).and_then(|at| FINALS.chars().nth(at));
    Some([initial.into(), 0x314F + (index % 588 / 28) as u32].into_iter().chain(last.map(u32::from)))
}
