mod connection;
mod networks;
mod pictures;
mod terminal;
mod walks;
