"""The closed loop of a predicted packet. Encoder and decoder run the same one (clause 8.5)."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from isophote.reference.display import contrast, prediction, quantiser
from isophote.reference.display.channels import Channel
from isophote.reference.display.codes import fold, unfold
from isophote.reference.display.ladder import Level, dithered_dead_zone
from isophote.reference.display.positions import Position
from isophote.reference.display.prediction import Prediction
from isophote.reference.macroblocks import Macroblock
from isophote.reference.notation import Point, require

# Each block's structure for channel 0 and, unless the picture is grey, that for the other two.
Structures = dict[Point, list[int]]


class Context(NamedTuple):
    """What a parser knows of a sample before its index. No reconstructed sample enters it."""

    dead_zone: int
    activity: int
    contrast: int


class Loop:
    """Each memory holds, for every position so far, a value for each of its channels."""

    def __init__(self, level: Level, lifting: bool, structures: Structures) -> None:
        self.level, self.lifting, self.structures = level, lifting, structures
        self.samples: Macroblock = defaultdict(list)  # reconstructed
        self.lifted: Macroblock = defaultdict(list)
        self.activities: Macroblock = defaultdict(list)

    def start(self, position: Position, channels: Sequence[Channel], samples: list[int]) -> None:
        """Take in the amplitudes of position 0."""
        for channel, sample in zip(channels, samples, strict=True):
            dead_zone = dithered_dead_zone(channel, self.level, dither=0)
            self.remember(position, channel, sample, contrast.first_activity(channel, dead_zone))

    def context(self, position: Position, channel: Channel) -> Context:
        """Clauses 6.2 and 7.1."""
        dead_zone = dithered_dead_zone(channel, self.level, position.dither)
        at_e, at_f = (self.activities[at][channel.number] for at in position.neighbours.activity)
        activity = contrast.inherited_activity(at_e, at_f)
        return Context(dead_zone, activity, contrast.contrast_of(activity, dead_zone))

    def lift(self, position: Position, channel: Channel) -> int:
        """Clause 5.1."""
        return prediction.lift(channel.number, self.samples[position.at]) if self.lifting else 0

    def predict(self, position: Position, channel: Channel) -> Prediction:
        """Clause 5.2."""
        weights = prediction.MEAN
        if position.on_grid_a:
            weights = prediction.STRUCTURES[self.structures[position.block][min(channel.number, 1)]]
        neighbours = [self.lifted[at][channel.number] for at in position.neighbours.prediction]
        exact = prediction.exact_prediction(self.lift(position, channel), weights, neighbours)
        return prediction.round_prediction(exact, channel.peak)

    def encode_sample(
        self, position: Position, channel: Channel, context: Context, sample: int
    ) -> int:
        """The folded index of a source sample (6.3 and 7.3)."""
        predicted = self.predict(position, channel)
        magnitude = quantiser.quantise(sample, predicted.value, context.dead_zone)
        below = sample < predicted.value
        self.reconstruct(position, channel, context, predicted, magnitude, below)
        return fold(magnitude, likely=below == predicted.rounded_up)

    def decode_sample(
        self, position: Position, channel: Channel, context: Context, folded: int
    ) -> None:
        """Take in a folded index (7.3)."""
        predicted = self.predict(position, channel)
        magnitude, likely = unfold(folded)
        below = predicted.rounded_up if likely else not predicted.rounded_up
        self.reconstruct(position, channel, context, predicted, magnitude, below)

    def reconstruct(
        self,
        position: Position,
        channel: Channel,
        context: Context,
        predicted: Prediction,
        magnitude: int,
        below: bool,
    ) -> None:
        """Clauses 6.3 and 6.4."""
        distance = quantiser.dequantise(magnitude, context.dead_zone)
        require(distance <= channel.peak + context.dead_zone, "a distance is beyond any sample")
        pull = quantiser.pull(context.dead_zone, context.contrast, channel.limit)
        sample = quantiser.reconstruct(predicted.value, distance, pull, below, channel.peak)
        self.remember(position, channel, sample, contrast.next_activity(context.activity, distance))

    def remember(self, position: Position, channel: Channel, sample: int, activity: int) -> None:
        self.lifted[position.at].append(prediction.lifted(sample, self.lift(position, channel)))
        self.samples[position.at].append(sample)
        self.activities[position.at].append(activity)
