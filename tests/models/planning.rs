use devs::models::automata::*;
use devs::models::planning::*;
use devs::prelude::*;

/// Two sand glasses, of 4 and 7, which can be turned at any time.
#[atomic]
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
struct Glasses {
    #[input]
    turn: usize,
    above: [Time; 2],
    /// The date at which a glass last ran out.
    ran_out: Time,
}

impl Glasses {
    fn pour(&mut self, elapsed: Time) {
        self.above = self.above.map(|sand| sand.saturating_sub(elapsed));
    }

    fn next(&self) -> Time {
        self.above.into_iter().filter(|&sand| sand > Time::ZERO).min().unwrap_or(Time::NEVER)
    }
}

#[atomic]
impl Atomic for Glasses {
    fn internal(&mut self, cx: &mut Cx<Self>) -> Time {
        self.pour(cx.elapsed().exact());
        self.ran_out = cx.now();
        self.next()
    }

    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        self.pour(cx.elapsed().exact());
        for GlassesInput::Turn(glass) in bag {
            self.above[glass] = Time::secs([4, 7][glass]) - self.above[glass];
        }
        Next::After(self.next())
    }
}

#[test]
fn glasses_of_four_and_seven_measure_nine_but_not_six() {
    let start = Simulation::new(Glasses::default());
    let planner = Planner::new([0, 1].map(GlassesInput::Turn)).until(Time::secs(12));
    let measure =
        |time| planner.soonest(&start, |glasses| glasses.ran_out == Time::secs(time)).unwrap();
    assert!(measure(6).is_none());
    let course = measure(9).unwrap();
    let mut replay = start.clone();
    course.inputs.into_iter().for_each(|(at, input)| replay.inject(at, input).unwrap());
    replay.run_until(course.reached).unwrap();
    assert_eq!((course.reached, replay.model().ran_out), (Time::secs(9), Time::secs(9)));
}

#[test]
fn a_period_lets_inputs_come_between_events() {
    let start = Simulation::new(Glasses::default());
    let planner = Planner::new([GlassesInput::Turn(0)]).until(Time::secs(8)).every(Time::secs(1));
    let course = planner.soonest(&start, |glasses| glasses.ran_out > Time::ZERO).unwrap().unwrap();
    assert_eq!(course.inputs.iter().map(|(at, _)| at.to_string()).collect::<Vec<_>>(), ["0", "1"]);
    assert_eq!(course.reached, Time::secs(2));
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Blink(bool);

impl Moore for Blink {
    type Input = ();
    type Output = ();

    fn next(&self, (): ()) -> Option<Self> {
        None
    }

    fn output(&self) -> Option<()> {
        None
    }

    fn timeout(&self) -> Option<(Time, Self)> {
        Some((Time::secs(1), Self(!self.0)))
    }
}

#[test]
fn an_endless_search_gives_up() {
    let start = Simulation::new(MooreMachine::new(Blink(false)));
    let found = Planner::new([MachineInput::Input(())]).max_states(300).soonest(&start, |_| false);
    // Ignored inputs merge, so each date costs three states.
    assert!(matches!(found, Err(PlanningError::TooManyStates(date)) if date == Time::secs(100)));
}

/// Each crank starts it with one chance in twenty.
#[atomic]
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
struct Engine {
    #[input]
    crank: (),
    running: bool,
}

#[atomic]
impl Atomic for Engine {
    fn external(&mut self, _: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        self.running |= cx.rng().random_bool(0.05);
        Next::Keep
    }
}

#[test]
fn states_that_differ_only_in_their_random_streams_stay_apart() {
    let start = Simulation::new(Engine::default());
    let mut plain = start.clone();
    let started = (0..=100).map(Time::secs).find(|&date| {
        plain.inject(date, EngineInput::Crank).unwrap();
        plain.run_until(date).unwrap();
        plain.model().running
    });
    assert!(started > Some(Time::ZERO));
    let planner = Planner::new([EngineInput::Crank]).every(Time::secs(1)).until(Time::secs(100));
    let course = planner.soonest(&start, |engine| engine.running).unwrap();
    assert_eq!(course.map(|course| course.reached), started);
}
