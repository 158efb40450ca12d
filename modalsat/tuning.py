"""Every number of the Python solvers that was chosen by measuring. native/support/tuning.hpp has the others.

None can change an answer. Work is counted in about one unit for each memory access.
"""

# The papers' engines
DEEPEST_MOSAIC_CALL = 200  # well inside Python's limit on recursion; skipping a call costs only time
TREE_LEAD = (
    5  # a tree has no symmetry to search through, so one of 5 times the worlds is still the cheaper test
)
WORK_TO_FIT = 3_000_000  # whether n worlds suffice can be as hard as colouring, and more worlds avoid that
MOST_SUBFORMULAS_VISITED = 1_000_000  # the diamond degree is quadratic; past this, a box counts all diamonds
MOST_DIAMONDS_COMPARED = 150  # the bound costs a SAT call for each pair, and is only a help
WORK_A_PAIR = 100_000  # a pair that takes longer is taken to be compatible

# Models
PLAIN_CERTIFICATE = 5000  # worlds and edges; past this and the next, a compact model is mostly the quicker
PLAIN_CERTIFICATE_A_NODE = 4  # a model of about the formula's size is not an exponential one
LARGEST_FOLDED_MODEL = 300_000  # worlds and edges, of which most are not in the end reached
WORK_FOR_COMPACT_MODEL = 300_000_000  # Python could not check the clauses of more
WORK_FOR_SKOLEM_MODEL = 5_000_000_000  # the game has been won once, on a simpler form of the problem
MOST_STORED_SUCCESSORS = 20_000_000  # in an agent's distinct sets; more would take gigabytes
USES_BEFORE_INDEXING = 4  # an index of the edges out of some worlds costs about as much as that many scans
MOST_SETS_AS_BITS = 32  # each costs every box and diamond an operation on all the worlds
MOST_WORLDS_READ = 100  # a larger model is shrunk only once, and only if that is cheap
MOST_WORLDS_DROPPED = 30  # each world that a model might do without costs one check of the model
MOST_WORLDS_PRUNED = 5000  # pruning keeps a bit for each subformula and world
MOST_SHRINKING_STEPS = 2_000_000  # nobody reads a model that takes more, so it is left as it is

# GL, Grz, S4.2 and S4.3 in other logics. Work in Python is charged as the search's work of the same duration.
FIRST_SLICE, SLICE_GROWTH = 100_000, 8  # a turn grows by an eighth of the work so far, so turns stay few
HEAD_START_IN_WEAKER_LOGIC = 1_000_000  # it settles most questions, with no formula copied into Python
HANDICAP_OF_WEAKER_LOGIC = 3  # beside the reduction of GL or Grz
HANDICAP_BESIDE_LAST_CLUSTER = 8  # S4 is then sure to answer, but a short chain may still be quicker
WORK_FOR_LAST_CLUSTER = 1_000_000  # it is one cluster, so mostly a single SAT call
WORK_A_TERM_COPIED, WORK_A_TERM_REWRITTEN, WORK_A_TERM_REDUCED = 100, 500, 5000
WORK_AN_INSTANCE, WORK_A_CLAUSE = 5000, 200
PATIENCE_WITH_A_ROW = (
    3  # times the cost of its clauses; showing that a row is too short can be a pigeonhole problem
)
PATIENCE_WITH_FEW_INSTANCES = 30_000_000  # work; each further instance slows the search
LARGEST_MODEL_TESTED = 2000  # worlds and edges; a larger one seldom has a frame condition by chance
WORK_BEFORE_TEAM = 100_000_000  # a team cannot pause, so the other logics get their turns first

# Common knowledge
FIRST_STEPS_TRIED = 2  # most paths to a world that lacks it are this short, and then no model need be built
STEPS_TRIED_A_LEVEL = (
    4  # a model with long paths is found far sooner than a proof that there are no short ones
)

# Solver
FEW_SWITCHES = 30  # so few assumptions hardly slow a hard search; as many as its clauses do, ten times over
WORK_A_SWITCH = 500  # about what a new session would cost
MOST_STALE_FORMULAS = 2000  # of earlier calls; more slow each call, and a service would never free them

# Explanations
MOST_FLIPS = 6  # rotations of one model, since later ones seldom give a new seed
MOST_SEEDS = 100  # older seeds mostly lead to repairs that are known
MOST_CORES = 1000  # each is compared with every repair
PREMISES_FOR_A_SMALL_CORE = 10  # a core with over a tenth of them seldom serves another repair
MOST_JOINING_SINGLY = 100  # CMP takes more calls for each premise that it drops, but keeps many in one
MOST_SWITCHES = 1000  # global premises times agents; every world pays for each
FEWEST_ROTATED = 300  # in a smaller conflict, flips in the root's world cost less than building a model
WORTH_A_ROTATION = 10  # rotating a whole model costs about as much as that many deletions
MODEL_WORK_A_NODE = 3000  # a model that is harder to find is not worth rotating
MODEL_EDGES_A_NODE = 10  # nor is a denser one
FEWEST_NARROWED = 1000  # with fewer premises a call is cheap, and the session's lemmas are worth more
NARROWING = 10  # a conflict gets its own session if that has a tenth of the premises
MOST_PREMISES_SHRUNK = 10_000  # shrinking the model of more takes far longer than the repair did

# Audits
SCENARIOS_SAMPLED = 20  # they find the common clashes, in a small part of the time

# Teams of threads and workers
SECONDS_BEFORE_THREADS = 0.05  # an easy problem needs none, and the first split is better for the wait
SECONDS_BEFORE_CLUSTER = 0.5  # starting one takes longer than that
SECONDS_A_THREAD_TASK = 0.02  # lemmas are worth most while they are fresh
SECONDS_A_WORKER_TASK = 0.2  # many times what Dask takes to send a task and its report
WORK_A_STRIDE = 200_000  # between looks at the clock
SPLITS_SUGGESTED = 4  # so that a cube can be divided among many newcomers at once
MOST_SHARED_GLUE, LONGEST_SHARED_CLAUSE = 6, 30  # worse clauses cost more to watch than they save
LONGEST_SHARED_LEMMA = 100  # a modal lemma saves a whole recursive call, so it may be longer
MOST_PARCELS_KEPT, MOST_BYTES_ADOPTED = 1024, 1 << 20  # for one task

# PySAT is run in slices, so that limits and Ctrl-C are noticed.
CONFLICTS_A_SLICE = 1000  # short, so that a stop is prompt
WORK_A_SLICE = 2_000_000  # what a slice counts as, against a budget
SECONDS_BETWEEN_CHECKS = 0.02  # while a slice runs in another thread

# Counting
CACHE_MEGABYTES = 2048  # the most, which leaves room for the rest in 4 GB
CACHE_SHARE = 0.5  # of --memory
GROWTH_FOR_CASES = 200  # clauses that forgetting a variable may add; cheaper than finding them by SAT calls
PARTITION_IMBALANCE = 0.2  # a looser balance gives smaller cutsets
WIDEST_XOR_LINK = (
    4  # variables: 8 clauses for every 2 of an XOR, no more than links of 3, with half the helpers
)
WIDEST_UNORDERED_XOR = 10  # variables: in any order, a shorter one leaves a circuit at most 2^5 states
WIDEST_PARITY = 12  # variables: a wider one takes thousands of clauses, so nobody writes it out
MOST_FORMULAS_LISTED = 6  # 64 assignments are listed before the root could be turned into clauses
FEW_DEMANDS = 10  # their subsets are sooner tried than all of the root's clauses are loaded
FEWEST_DEMANDS_RESOLVED = 8  # fewer are explored in a few calls
DIAMONDS_RESOLVED_TOGETHER = 50  # each pair of them costs a clause
GROWTH_FOR_LEMMAS, WORK_A_LITERAL_RESOLVED = (
    2000,
    5000,
)  # past these, the conflicts may well be exponentially many
COMMON_TRACE_LENGTH = 8  # moments: most obligations fit, and where one does not, the groups are joined
WORK_A_QUESTION = 2000  # what Python adds to a call of the modal solver
LEMMA_HEAD_START, LEMMA_SHARE = 200_000, 3  # lemmas usually win, or else listing wins by far

# Axioms
AXIOM_SECONDS = 10  # the search need not end, so this is its timeout if none is given
AXIOM_FIRST_WORK, AXIOM_WORK_GROWTH = (
    200_000,
    1.3,
)  # for each side in a round; most problems take three rounds
MOST_WORK_A_ROUND = 1 << 40  # hours; it keeps the count within 64 bits
WORK_A_CLAUSE_IN_PYTHON, WORK_A_SYNTHESIS_STEP = 300, 30  # about what they cost, beside the solver's ticks
INSTANCES_A_ROUND = 4  # times the round's number, for each schema; many at once make the models large
MOST_PRUNING_INSTANCES = 8  # each further one costs the encoding more than it saves
LARGEST_GUIDING_MODEL = 200_000  # worlds and edges; reading a larger one takes longer than a round
MOST_WORLDS_GUESSED = 40  # the encoding of a frame is cubic
MOST_WORLDS_VALIDATED = 200  # a larger model of instances hardly ever has a valid frame
ROUNDS_BEFORE_NEIGHBOURS = 2  # these settle most small problems, sooner than the logic is placed
ROUNDS_FOR_A_LEMMA = 10  # 4 follows from Grz in fewer
WORK_FOR_A_NEIGHBOUR = 2_000_000  # whether a schema is a theorem of one of the twenty logics
WORK_IN_A_STRONGER_LOGIC = 2_000_000  # at first; it is the likeliest way to a large model
MOST_LOGICS_REMEMBERED = 64

# Proofs from axioms
MOST_PROOF_LINES = 1000  # a box takes a line or two, and benchmark problems nest them fifty deep
MOST_SYMBOLS_PROVED = 20_000  # in the premises that are needed; no line is abridged
MOST_LINES_A_STEP, MOST_CONNECTIVES_A_STEP = 3, 10  # what one step of PL may use, and take apart
MOST_LETTERS_SPLIT = 6  # in a step with more, each case is a line of its own
MOST_LINES_RESTATED = 60  # nobody reads a longer proof closely enough to gain by more lines
SYMBOLS_WORTH_A_LINE = 15  # when two proofs are compared
TERMS_FOR_VARIANTS, MOST_VARIANTS = 150, 8  # divided by the terms, how many sets of instances are compared
LINES_OF_A_SHORT_PROOF = 4  # other axioms hardly ever give a shorter one
WORK_FOR_A_PROOF, WORK_A_PROPOSAL = 1_000_000, 100  # in formulas looked at; a few seconds
MOST_SUCCESSORS_COMPARED = 4  # in the hope of one that needs no further lemma
MOST_TERMS_FOR_SHORTER_PROOFS = 80  # a larger problem gets the first proof that is found
MOST_MATCHED_INSTANCES = 2000  # of one schema; with two atoms they are quadratic
MOST_INSTANCES_MINIMISED = 100  # each takes a call of the solver
ROUNDS_FOR_A_SHORT_PROOF, ROUNDS_FOR_A_PROOF = 4, 14  # the last takes about a second
WORK_FOR_INSTANCES = 10_000_000  # whether some premises and instances suffice

# Derivations
DEEPEST_EVALUATION = 3  # connectives that a reader sees through in one step
MOST_SPLITS_PROBED = 12  # trying more seldom finds a shorter derivation
WORK_FOR_FIRST_SEARCH = 8000  # most textbook problems take a tenth of it
WORK_FOR_A_DERIVATION = 90_000  # in all; more finds few derivations that are short enough to show
WORK_FOR_SHORTENING = 20_000  # looking ahead pays on small problems only
WORK_A_WORLD = 12  # beside that of its formulas
WORK_AN_INVARIANT, MOST_INVARIANTS = 1500, 24  # the right invariant closes its cases at once
LINES_SHORT_ENOUGH = 25  # the solver seldom finds anything to drop from a shorter one
RELEVANCE_SHARE = 0.6  # all of the next takes as long as this much of WORK_FOR_A_DERIVATION
WORK_FOR_RELEVANCE = 35_000_000  # of the solver, for the premises and conjuncts that can be dropped
WORK_A_RELEVANCE_QUESTION, WORK_A_NODE_ASKED = 50_000, 20  # what Python adds to each
FEWEST_RELEVANCE_QUESTIONS = 120  # enough to find a few premises among very many
MOST_NODES_WEAKENED = 200_000  # each question copies them
MOST_LINES_UNFOLDED = 80  # a longer derivation is folded, if that halves it
FEWEST_BOXES_FOLDED = 3  # so many steps from box to box make one line
MOST_SYMBOLS_SHOWN = 100  # about three lines; a longer formula is abridged
SYMBOLS_NEVER_ABRIDGED = 8  # dots would save little
ABRIDGEMENT_DEPTHS = (1, 2, 3, 5, 8, 14, 24)  # tried in turn; well inside Python's limit on recursion

# Described models
BDD_CAPACITIES = (1 << 24, 1 << 26, 1 << 28)  # nodes, tried in turn; each reserves 16 bytes of address space
NODES_A_BDD_CACHE_ENTRY = 16  # a quarter of that cache makes 100 muddy children five times slower
FIRST_BDD_COLLECTION = 1 << 21  # nodes, of about 30 bytes
MOST_BDD_VARIABLES, BDD_STACK_BYTES = 200_000, 1 << 27  # an operation recurses once for each variable
MOST_WORLDS_LISTED = 1 << 16  # the model checker takes some seconds on so many
MOST_WORLDS_LISTED_UNASKED = 5000  # listing them takes no longer than the answer
MOST_WORLDS_SHOWN = 64  # as a table or a picture
MOST_ASSIGNMENTS_TRIED, MOST_LISTING_STEPS = 1 << 19, 50_000_000  # each is about ten seconds' work
TERMS_AN_ATOM_IN_A_SMALL_LAW = 12  # enough for 'exactly 3 of'

# Linear time
TRACE_SHRINKING_WORK = 100_000  # subformulas evaluated in all trials, which is about a tenth of a second
