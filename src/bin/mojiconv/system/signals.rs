//! Signals on Unix.

use std::mem::MaybeUninit;
use std::{io, process, ptr};

/// Those that other programs, the terminal or a limit send to end a process.
const ENDING: [libc::c_int; 8] = [
    libc::SIGHUP,
    libc::SIGINT,
    libc::SIGQUIT,
    libc::SIGTERM,
    libc::SIGALRM,
    libc::SIGUSR1,
    libc::SIGUSR2,
    libc::SIGXCPU,
];

/// From now on, a signal that would end the process first runs `wind_up`, in a thread of its own. No other thread may
/// exist yet, since only those that start later inherit the mask.
pub fn on_interrupt(wind_up: fn()) -> io::Result<()> {
    // SAFETY: each pointer is to a value of our own, and zeros are a valid set and a valid action.
    let ending = unsafe {
        // A write that would have raised one of these fails instead.
        libc::signal(libc::SIGPIPE, libc::SIG_IGN);
        libc::signal(libc::SIGXFSZ, libc::SIG_IGN);
        let mut ending = MaybeUninit::zeroed().assume_init();
        libc::sigemptyset(&mut ending);
        for signal in ENDING {
            let mut action: libc::sigaction = MaybeUninit::zeroed().assume_init();
            libc::sigaction(signal, ptr::null(), &mut action);
            // Under `nohup`, SIGHUP must stay ignored.
            if action.sa_sigaction != libc::SIG_IGN {
                libc::sigaddset(&mut ending, signal);
            }
        }
        libc::pthread_sigmask(libc::SIG_BLOCK, &ending, ptr::null_mut());
        ending
    };
    let wait = move || {
        let mut signal = 0;
        // SAFETY: both pointers are to values of our own.
        while unsafe { libc::sigwait(&ending, &mut signal) } != 0 {}
        wind_up();
        // SAFETY: likewise. The signal has its default action, so the caller learns what ended the process.
        unsafe {
            libc::pthread_sigmask(libc::SIG_UNBLOCK, &ending, ptr::null_mut());
            libc::raise(signal);
        }
        // The first process of a container is immune to its own signals.
        process::exit(128 + signal);
    };
    crate::interrupt::helper_thread().spawn(wait).map(drop)
}
