//! IOI 2016 "Shortcut".
