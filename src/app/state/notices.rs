//! Messages in the corner of the page.

use std::time::Duration;

use leptos::prelude::*;

const NEWS_STAYS: Duration = Duration::from_secs(5);
const MOST_SHOWN: usize = 4;

/// How much a message matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Tone {
    /// Something went as asked. It goes away by itself.
    Info,
    /// Something needs attention. It stays until dismissed.
    Warning,
    /// Something failed. It stays until dismissed.
    Error,
}

impl Tone {
    /// Its class in the style sheets.
    pub fn class(self) -> &'static str {
        match self {
            Self::Info => "info",
            Self::Warning => "warning",
            Self::Error => "error",
        }
    }
}

/// One message.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Notice {
    /// How much it matters.
    pub tone: Tone,
    /// Whole sentences.
    pub text: String,
}

/// The messages on show.
#[derive(Clone, Copy)]
pub struct Notices(RwSignal<Vec<Notice>>);

impl Notices {
    pub(super) fn new() -> Self {
        Self(RwSignal::default())
    }

    /// Shows `text`, unless it is on show already.
    pub fn say(self, tone: Tone, text: impl Into<String>) {
        let notice = Notice { tone, text: text.into() };
        self.dismiss(&notice);
        self.0.update(|shown| {
            shown.push(notice.clone());
            shown.drain(..shown.len().saturating_sub(MOST_SHOWN));
        });
        if tone == Tone::Info {
            set_timeout(move || self.dismiss(&notice), NEWS_STAYS);
        }
    }

    /// Takes `notice` away.
    pub fn dismiss(self, notice: &Notice) {
        self.0.write().retain(|shown| shown != notice);
    }

    /// Oldest first. Tracked.
    pub fn shown(self) -> Vec<Notice> {
        self.0.get()
    }
}
