"""The constants of the default method that were chosen by their score, each with its reason.

They were chosen on seven of the thirteen public field lines, and on generated surveys. After each
is the change in the mean score of those seven, in points, when it is halved and when it is doubled:
`benchmarks/field_lines.py constants` measures that. Changes under a point are mostly noise. The
constants of ties were chosen on all thirteen, and are scored with five ties a horizon.
Samples are those of the supertraces, and periods are the dominant one.
"""

# Pilots (correlation/pilots.py)

# Cells from pilot to pilot: 16 traces, about the width of a migrated fault. A power of two.
PILOT_SPACING = 4
# Pilots between the ends of a pair. A line needs many long pairs to outvote the short ones at a
# fault. A cube has parallel lines to vote, and long pairs only add mismatches of facies.
LINE_SPANS = (1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 14, 16, 20, 24, 28)
CUBE_SPANS = (1, 2, 3, 4, 5, 6, 7, 8)
# Periods over which amplitudes are balanced. Fewer would erase bright and dim packages.
BALANCING = 7.0  # -2.3, -1.5
# Times the root mean square at which they are clipped, so that no bright spot decides alone.
CLIP = 2.1  # -1.7, -0.2
# The low band's amplitude against the middle band's. Low frequencies last further sideways.
LOW_BAND = 1.4  # -0.6, -1.0
# Cycles a period below which the low band is cut. A package is several periods thick.
LOW_CUT = 0.15  # -1.5, -2.0
# The envelope's amplitude. It carries a match where the phase changes, as in chaotic beds.
ENVELOPE = 1.4  # -1.1, -0.9
# The penalty on energy, so that a bright reflection does not match anything at all.
MISMATCH = 0.5  # -0.5, -2.4

# Dynamic warping (correlation/dynamic_warping.py). A perfect match gains about 2 a step.

# Samples searched on each side of the guess, which bounds the throw between two pilots.
LARGEST_LAG = 64  # -1.3, -0.6
# Periods over which the guess is smoothed: fewer follow its errors, and more miss clinoforms.
GUESS_SMOOTHING = 2.8  # -1.4, +0.6
# For a change of one sample in the lag. With less, any two traces can be made to match.
STRAIN_COST = 1.3  # +0.4, -2.0
# For each step at the largest lag: of two equal matches, the nearer wins.
LAG_COST = 0.05  # -0.7, -0.9
# For each step along the guess, so that beds which thicken or pinch out are left alone.
GUESS_BONUS = 0.1  # -0.2, -1.0
# For skipping the beds that a leaning fault has cut out of a pilot.
GAP_COST = 4.0  # -1.1, -0.2
# The fault weight below which a pilot may have such a gap. Detection is faint on smeared faults.
ON_FAULT = 0.9  # -0.4, -2.5

# The weights of pairs (correlation/pairs.py and paths.py)

# Periods: the standard deviation of the window in which a match's correlation is measured.
WINDOW = 3.0  # -0.2, -0.7
# Warping finds correlations of a half by chance, so only high ones may count.
CORRELATION_POWER = 5.0  # -0.2, -1.4
# The lead over the best other cycle at which a match has half its weight.
MARGIN = 3.0  # +0.2, -0.8
# The logarithm of the change in thickness at which it has half. This protects clinoforms.
STRETCH = 0.35  # -1.2, -0.2
# The weight of the slopes between neighbouring pilots, against a perfect match.
CONTINUITY = 2.0  # 0.0, -0.4
# The weight of a slope above which reflections are so clean that no step should cut them.
CLEAN = 0.55  # -0.8, -0.7

# The solve on the pilots (constraints/far_correlation.py)

# Periods of residual at which the convex loss turns from square to linear.
HUBER_SCALE = 0.5  # 0.0, -0.5
# Periods at which Cauchy's loss halves a weight: a pair that is a cycle out is all but dropped.
CAUCHY_SCALE = 0.35  # -0.6, -0.6
# Rounds of each. The convex ones find the majority, so that Cauchy's do not keep a local minimum.
HUBER_ROUNDS = 4  # 0.0, -0.9
CAUCHY_ROUNDS = 7  # -1.0, -0.5
# Horizons over which squared residuals are averaged: a package is mismatched as a whole.
RESIDUAL_SMOOTHING = 2.0  # -0.8, -1.2

# Steps and refinement (correlation/steps.py and methods/multiscale.py)

# Periods over which a cell is compared with the pilots. More would blur a leaning fault.
STEP_WINDOW = 1.5  # -0.7, +0.2
# How much a better correlation counts against a nearer pilot.
STEP_CONTRAST = 10.0  # -0.1, -0.2
# Of thickness, against a reflector of average strength: before refining, during, and at the end.
GUESS_STIFFNESS = 100.0  # +0.2, -0.8
STIFFNESS = 300.0  # +0.1, -0.9
FINAL_STIFFNESS = 20.0  # 0.0, -0.1

# Ties (constraints/ties.py and tie_misfits.py, and correlation/blocks.py)

# Local periods of misfit beyond which a point is on another reflection.
TIE_CYCLE = 0.6  # +0.4, -1.1
# How much a pilot's correlation with a point counts, against the continuity between pilots.
TIE_EVIDENCE = 0.3  # +0.1, 0.0
# The lead in correlation that a lone point needs over the others to carry a pilot with it.
TIE_BIAS = 0.8  # +0.1, 0.0
# Samples of misfit that are put down to the hand.
TIE_SCATTER = 1.0  # +0.1, 0.0
# Periods of misfit, at most, that are taken for drift.
TIE_CLIP = 2.0  # -0.1, 0.0
# Traces over which drift is spread.
TIE_REACH = 200.0  # 0.0, +0.1

# Confidence and the places to check (correlation/agreement.py). It does not move the horizons.

# Periods of residual at which a pair no longer agrees: about half a cycle.
AGREEMENT = 0.6

# Clinoforms (sequences/). These were chosen on generated clinoforms, and move no field line.
# The changes are of six lines with no input: `benchmarks/sequences.py constants` measures them.

# The share of its full thickness below which a bed has ended, or is condensed.
CONDENSED = 0.35
# The share of the survey over which beds must have ended, in clinoforms or at an unconformity.
ENDING = 0.2
# Periods. A thinner package has no foresets that a slant stack could measure.
THINNEST_CLINOFORMS = 8.0
# The sum of the beds' full thicknesses, against the package's where it is thick. A wedge has 1.
# F3's clinoforms have 1.3 to 1.6, and solving them again mends as much as it spoils.
PROGRADATION = 1.7
# The same in the guess, whose errors pinch beds out: it has up to 1.9 on the field lines.
GUESSED_PROGRADATION = 2.05
# The share of the first horizons' coherence that the new ones must keep. They no longer follow
# multiples and noise, so they may have less; but chaotic beds keep under half.
LEAST_COHERENCE = 0.55
# Pilots over which the slant stacks are averaged. More suits only very regular clinoforms.
SLANT_APERTURE = 5.0  # -2.3, +1.1
# Samples a cell, against the bounds, at which a slope counts half.
LEAST_FORESET = 0.3  # -0.2, -1.5
# Cells over which each correction of the horizons is smoothed.
FORESET_SMOOTHING = 6.0  # -0.1, -0.6
# Of thickness, where a bed has its full thickness.
CONDENSED_STIFFNESS = 1.2  # 0.0, -1.2
# The weight with which the thinnest beds drape the bounds, against a perfect match of phase.
DRAPE = 4.0  # -0.4, -0.2
# The share of its full thickness at which a bed has half of that weight.
DRAPED = 0.0125  # -1.4, -1.5
