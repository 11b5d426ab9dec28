use devs::prelude::*;

#[atomic]
#[derive(Debug)]
struct Lamp {
    name: String,
}

#[atomic]
impl Atomic for Lamp {
    #[observe]
    fn letter(&self, _position: usize) -> char {
        todo!()
    }

    #[request]
    fn nothing(&self) {
        todo!()
    }

    #[observe]
    fn name(&self) -> &str {
        &self.name
    }

    #[request]
    fn is(&self, name: &str) -> bool {
        self.name == name
    }

    #[request]
    fn letters(&self) -> impl Iterator<Item = char> {
        std::iter::empty()
    }

    #[request]
    fn prefix<const N: usize>(&self) -> [char; 2] {
        todo!()
    }
}

fn main() {}
