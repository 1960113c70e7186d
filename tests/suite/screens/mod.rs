mod connection;
mod pictures;
mod terminal;
mod walks;
