"""The constants of the check, each with its reason.

They were chosen on seven of the thirteen public field lines, the same as the solver's, and on the
generated basins' seeds below 14; `GAP` came of the F3 cube. `benchmarks/qc.py` scores the other
lines and seeds apart.
Periods are the survey's dominant one, and cycles the dominant one along the picks. Costs and gains
are for one picked line, in units of Fisher's z of a correlation.
"""

# Waveforms (picks.py, correlation.py and pilots.py)

# Values to a period. Their spacing is one lag, the unit in which moves are searched.
STEPS = 8
# Periods of the correlation window on each side of a pick. Six did worse on field lines.
WINDOW = 3.0
# Traces across a group, and periods of misfit within one: small enough to hold a single loop.
TILE = 8
LEVEL = 0.5
# Picks beyond which groups are twice as wide, to save memory and time.
MANY_PICKS = 500_000
# Picks of a group that are stacked.
MEMBERS = 12
# Good groups whose stacks make a pilot.
PILOT_GROUPS = 8

# Links (links.py)

# Picks between the ends of a link. Half of them reach over a fault's smear, or a slide off a loop.
LEAPS = (1, 6, 16, 36, 60, 96)
# Traces: the width of that smear. Longer links are the far ones.
SMEAR = 24
# Traces over which the weight of a link, and of a jump, falls to 1/e.
FADE = 150.0
JUMP_FADE = 4.0
# Times the picks' usual spacing beyond which a pair counts less, as the inverse square.
GAP = 6.0
# The correlation that unrelated waveforms reach; nothing below it counts.
CHANCE = 0.2
# The penalty, for each lag squared, on a match that is a lag or two off.
SLACK = 0.03
# Periods of step or jump that cost half the most, and more for each trace, as the RGT drifts.
SCALE = 0.4
RGT_DRIFT = 0.005
# Against the waveform. The RGT counts least, since it is a cycle out at some 8% of field picks.
RGT_WEIGHT = 0.3
JUMP_WEIGHT = 1.0
# The most that a good match close by, and smooth picks, count against a move.
RESISTANCE = 0.1
OPENING = 0.25

# The search (skips.py)

# Periods: less is the picker's habit, and more than the largest is left to the test for spikes.
LEAST_MOVE = 0.55
LARGEST_MOVE = 16.0
# For moving a whole line across the picks, or so many traces if that is more.
PRICE = 0.8
LEAST_EXTENT = 600
# The share of the price that is waived for a move to the RGT's horizon, and added for one away.
RGT_DISCOUNT = 0.8

# Grades (evidence.py)

# The rise in the waveforms' match without which no move is certain.
LEAST_MATCH_GAIN = 0.15
# The gain that is certain: for a border of jumps, and for any. A jump where the reflections run on
# gains about 1.7.
CERTAIN_GAIN = 1.25
CERTAIN_SLIDE = 1.35
# Picked lines across a border that count as separate witnesses; more lie too close to add anything.
MOST_LINES = 3.0
# The weight of the RGT's support, which tells which side of a border should move.
SUPPORT = 0.6
# The share of the picks that a single step cannot make certain. The rule came of a held-out line.
LARGE_SHARE = 0.1
# The gain of the far links, by waveform and RGT together, that is certain.
CERTAIN_ACROSS = 0.75
# How many times the waveform's gain the RGT's may be, and the support that they need in full.
RGT_LEAD = 2.5
FULL_SUPPORT = 0.75
# Cycles below which a move is discounted: half a cycle may be a change of phase.
WHOLE_CYCLE = 0.85
# For a move that changes a patch's shape: the same, and the rise in correlation inside it.
RESHAPING_MOVE = 1.5
INTERIOR_GAIN = 0.25
# The RGT's gain on the far links that is possible with any gain of the waveform.
CLEAR_THROW = 0.55
# The share of certain evidence that makes a finding possible.
POSSIBLE = 0.55

# Mends (mends.py)

# Traces on each side of a border within which picks may slide.
SEAM = 10
# Periods that a pick there must stand out.
RIDGE = 0.15
# The rise in correlation for which a patch follows the RGT, if it has a seam.
CARRY_GAIN = 0.05
# The fall in correlation for which a ridge is left as it is.
RIDGE_LOSS = 0.05

# Spikes and crossings (spikes.py and crossings.py)

# The most picks in a spike, its least height in periods, and a certain rise in correlation.
SPIKE_SIZE = 4
SPIKE_HEIGHT = 0.55
SPIKE_GAIN = 0.2
# Samples: horizons that merge at a pinch-out do not cross.
TOUCHING = 0.5
