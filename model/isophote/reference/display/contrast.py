"""How busy a sample's surroundings are, which picks its code (clause 7.1)."""

from isophote.reference.display.channels import Channel
from isophote.reference.display.ladder import log, step_of

ACTIVITY_FRACTION = 4  # activities count sixteenths
ADAPTATION, ADAPTATION_FRACTION = 3, 3  # a distance moves the mean three eighths of the way
FIRST_ACTIVITIES = (48, 24, 24)  # of each channel, at a precision of 8
FIRST_STEPS = 4


def first_activity(channel: Channel, dead_zone: int) -> int:
    """What position 0 leaves."""
    scaled = FIRST_ACTIVITIES[channel.number] << max(channel.precision - 8, 0)
    return scaled + FIRST_STEPS * step_of(dead_zone)


def inherited_activity(at_e: int, at_f: int) -> int:
    return (at_e + at_f) >> 1


def contrast_of(activity: int, dead_zone: int) -> int:
    """The activity in steps, in half octaves. It is 0 where there is no activity."""
    step = step_of(dead_zone)
    return (log(activity + 2 * step) - log(step) - log(2)) >> 1


def next_activity(activity: int, distance: int) -> int:
    """What any other position leaves: a weighted mean of what it inherited and its distance."""
    kept = (1 << ADAPTATION_FRACTION) - ADAPTATION
    return (kept * activity + ADAPTATION * (distance << ACTIVITY_FRACTION)) >> ADAPTATION_FRACTION
