//! Adds to an error what the library cannot know from a few bytes: that the whole text is in another charset.

use crate::arguments::{Arguments, Mode};
use crate::failure::Failure;
use crate::format;
use crate::input::Input;
use mojiconv::mail::guess;
use mojiconv::{Charset, Converter, Stop};

/// If the text around an error is surely in another charset, puts that in place of the library's advice.
pub fn advise(failure: Failure, arguments: &Arguments, input: &Input) -> Failure {
    let Failure::Text(place, error) = &failure else { return failure };
    if arguments.guess || arguments.silent {
        return failure;
    }
    if let Some(what) = format::compressed(input.bytes()).filter(|_| input.offset() == 0) {
        return Failure::Binary(input.name.clone(), what);
    }
    let (sample, options) = (input.whole_lines(), arguments.options());
    let found = guess(arguments.label(), sample);
    let read = |charset| Converter::between(charset, Charset::UTF_8, options.lenient(true))?.decode(sample);
    let is_same = || read(found.charset).ok() == Charset::for_name(arguments.charsets().0, options).and_then(read).ok();
    let name = found.charset.name();
    if !found.is_sure || name == "US-ASCII" || is_same() {
        return failure;
    }
    // A cure is offered only if it works: the target may lack the text's characters, however they are read.
    let works = |lenient: bool| {
        let converter =
            Converter::with_options(name, arguments.charsets().1, options.lenient(options.lenient | lenient));
        converter.is_ok_and(|mut converter| converter.append(sample, &mut Vec::new()).stop == Stop::Done)
    };
    let or_guess = if arguments.mode() == Mode::EncodeHeader { "" } else { " or --guess" };
    let cure = match (works(false), works(true)) {
        (true, _) => format!(", so try -f {name}{or_guess}"),
        (_, true) => format!(", so try -f {name}//LENIENT{or_guess}"),
        _ => String::new(),
    };
    Failure::Described(format!("{place}: {}; this looks like {name}{cure}", error.reason()))
}
