//! DEVStone: synthetic models whose numbers of transitions are known in closed form.

use devs::prelude::*;

/// Answers any bag with one message, after no delay.
#[atomic]
#[derive(Debug, Default)]
pub struct Stone {
    #[input]
    input: u64,
    #[output]
    output: u64,
    internals: u32,
    externals: u32,
    events: u64,
}

#[atomic]
impl Atomic for Stone {
    fn external(&mut self, bag: Bag<Self>) -> Next {
        self.externals += 1;
        self.events += bag.len() as u64;
        Next::After(Time::ZERO)
    }

    fn output(&self, out: &mut Outputs<Self>) {
        out.send(StoneOutput::Output(self.events));
    }

    fn internal(&mut self) -> Time {
        self.internals += 1;
        Time::NEVER
    }
}

ports! {
    /// The ports of a level of any kind.
    pub struct Level {
        #[input] in1: u64,
        #[input] in2: u64,
        #[output] out1: u64,
        #[output] out2: u64,
    }
}

coupled! {
    /// Low interconnection: a row of atomics that feed nothing.
    #[ports(Level)]
    #[devs(allow(unconnected))]
    pub struct Li { core: Option<Stone>, inner: Option<Box<Self>>, stones: Vec<Stone> }
    couplings {
        self.in1 -> core.input;  core.output -> self.out1;
        self.in1 -> inner.in1;   inner.out1 -> self.out1;
        self.in1 -> stones[*].input;
    }
}

coupled! {
    /// High input: each atomic of the row also feeds the next.
    #[ports(Level)]
    #[devs(allow(unconnected))]
    pub struct Hi { core: Option<Stone>, inner: Option<Box<Self>>, stones: Vec<Stone> }
    couplings {
        self.in1 -> core.input;  core.output -> self.out1;
        self.in1 -> inner.in1;   inner.out1 -> self.out1;
        self.in1 -> stones[*].input;
        stones[i].output -> stones[i + 1].input if i + 1 < stones.len();
    }
}

coupled! {
    /// High output: the row has an input of its own, and each atomic also feeds an output.
    #[ports(Level)]
    #[devs(allow(unconnected))]
    pub struct Ho { core: Option<Stone>, inner: Option<Box<Self>>, stones: Vec<Stone> }
    couplings {
        self.in1 -> core.input;  core.output -> self.out1;
        self.in1 -> inner.in1;   inner.out1 -> self.out1;
        self.in2 -> inner.in2;
        self.in2 -> stones[*].input;
        stones[i].output -> stones[i + 1].input if i + 1 < stones.len();
        stones[*].output -> self.out2;
    }
}

coupled! {
    /// A triangle of atomics feeds the row, whose every output feeds the next level.
    #[ports(Level)]
    #[devs(allow(unconnected))]
    pub struct HoMod {
        core: Option<Stone>,
        inner: Option<Box<Self>>,
        stones: Vec<Stone>,
        triangle: Vec<Stone>,
        /// Where each row of the triangle starts.
        #[data] starts: Vec<usize>,
        /// What each atomic of the triangle feeds there; the first row feeds `stones` instead.
        #[data] feeds: Vec<Option<usize>>,
    }
    couplings {
        self.in1 -> core.input;  core.output -> self.out1;
        self.in1 -> inner.in1;   inner.out1 -> self.out1;
        self.in2 -> stones[*].input;
        self.in2 -> triangle[j in &starts].input;
        stones[*].output -> inner.in2;
        triangle[i].output -> stones[*].input if feeds[i].is_none();
        triangle[i].output -> triangle[j in feeds[i]].input;
    }
}

/// The totals over all atomics.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counts {
    pub atomics: u64,
    pub internals: u64,
    pub externals: u64,
    pub events: u64,
}

/// One of the four kinds.
pub trait DevStone: Model<Ports = Level> {
    /// One level, around `inner` unless it is the innermost.
    fn level(row: usize, inner: Option<Box<Self>>) -> Self;

    /// The atomics of a level, and the level within.
    fn parts(state: &Self::State) -> (impl Iterator<Item = &Stone>, Option<&Self::State>);

    fn new(width: usize, depth: usize) -> Self {
        (1..depth)
            .fold(Self::level(0, None), |inner, _| Self::level(width - 1, Some(Box::new(inner))))
    }

    /// Sends one message to each input at `date`, and runs until nothing is scheduled.
    fn strike(sim: &mut Simulation<Self>, date: Time) -> Result<(), devs::Error> {
        sim.inject(date, LevelInput::In1(0))?;
        sim.inject(date, LevelInput::In2(0))?;
        sim.run_until_with(Time::NEVER, |_, _| {})
    }

    fn counts(sim: &Simulation<Self>) -> Counts {
        let levels = std::iter::successors(Some(sim.model()), |level| Self::parts(level).1);
        levels.flat_map(|level| Self::parts(level).0).fold(Counts::default(), |sum, stone| Counts {
            atomics: sum.atomics + 1,
            internals: sum.internals + u64::from(stone.internals),
            externals: sum.externals + u64::from(stone.externals),
            events: sum.events + stone.events,
        })
    }
}

fn stones(count: usize) -> Vec<Stone> {
    std::iter::repeat_with(Stone::default).take(count).collect()
}

macro_rules! one_row {
    ($($Kind:ident)*) => {$(
        impl DevStone for $Kind {
            fn level(row: usize, inner: Option<Box<Self>>) -> Self {
                Self { core: inner.is_none().then(Stone::default), inner, stones: stones(row) }
            }

            fn parts(state: &Self::State) -> (impl Iterator<Item = &Stone>, Option<&Self::State>) {
                (state.core.iter().chain(&state.stones).map(|stone| &**stone), state.inner.as_deref())
            }
        }
    )*};
}

one_row!(Li Hi Ho);

impl DevStone for HoMod {
    fn level(row: usize, inner: Option<Box<Self>>) -> Self {
        let (mut starts, mut feeds) = (Vec::<usize>::new(), Vec::new());
        for len in (1..=row).rev() {
            let above = starts.last().copied();
            starts.push(feeds.len());
            feeds.extend((0..len).map(|position| above.map(|above| above + position + 1)));
        }
        let core = inner.is_none().then(Stone::default);
        Self { core, inner, stones: stones(row), triangle: stones(feeds.len()), starts, feeds }
    }

    fn parts(state: &Self::State) -> (impl Iterator<Item = &Stone>, Option<&Self::State>) {
        let stones = state.core.iter().chain(&state.stones).chain(&state.triangle);
        (stones.map(|stone| &**stone), state.inner.as_deref())
    }
}
