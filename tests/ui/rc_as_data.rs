mod parts;

use devs::prelude::*;
use parts::*;

coupled! {
    struct Store {
        clerk: Clerk,
        #[data] prices: std::rc::Rc<Vec<u32>>,
    }
}

fn main() {}
