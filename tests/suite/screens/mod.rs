mod connection;
mod terminal;
