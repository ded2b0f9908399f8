"""Draw from a strategy with a plain random generator, for runs too long for Hypothesis's engine.

The engine keeps books on every choice so that it can shrink, and that costs more than most solves.
Here an example is a function of its seed alone. This reads the insides of Hypothesis's strategies,
which is why it is among the tests.
"""


def sample(strategy, random):
    while hasattr(strategy, "wrapped_strategy"):
        strategy = strategy.wrapped_strategy
    match type(strategy).__name__:
        case "SampledFromStrategy" | "JustStrategy":
            return random.choice(strategy.elements)
        case "IntegersStrategy":
            return random.randint(strategy.start, strategy.end)
        case "BooleansStrategy":
            return random.random() < 0.5
        case "BuildsStrategy" if not (strategy.args or strategy.kwargs):
            return strategy.target()
        case "OneOfStrategy":
            return sample(random.choice(strategy.original_strategies), random)
        case "PermutationStrategy":
            return random.sample(strategy.values, len(strategy.values))
        case "CompositeStrategy":
            return strategy.definition(
                lambda inner: sample(inner, random), *strategy.args, **strategy.kwargs
            )
    raise TypeError(f"cannot sample a {type(strategy).__name__}")
