// Every number of the native code that was chosen by measuring. None can change an answer.
// Work is counted as in Limits::spend. modalsat/tuning.py has the numbers of the Python code.
#pragma once

#include <cstddef>
#include <cstdint>

namespace modalsat::tuning {

// ---- Formulas
constexpr size_t kSmallProblem = 16;     // nodes: room reserved at once, and too few to repay box merging
constexpr size_t kLongestFlattened = 4;  // copying a shared conjunction into each of its users is quadratic
// The cost of making a formula true orders a disjunction's options. A box is free until a diamond needs it.
constexpr float kAtomCost = 0.001f, kOperandCost = 0.01f, kBoxCost = 1, kDiamondCost = 4;

// ---- The portfolio
// The search runs alone for about as long as the other methods would take to start.
constexpr uint64_t kHeadStart = 100'000, kHeadStartPerEdge = 200;
constexpr uint64_t kSlicesOfHeadStart = 32;        // small, so that a stalled search is soon noticed
constexpr uint64_t kSliceGrowth = 8;               // each round is an eighth longer, so that turns stay few
constexpr uint64_t kLeaderShare = 12, kShare = 2;  // slices a round: the leader is usually the one to answer
constexpr uint64_t kEagerTurn = 10'000'000;  // in tests: enough for any method to finish a small problem

// ---- Simplification
constexpr size_t kRoundsOfPureAtoms = 4;       // each reads the whole graph, and the later ones find little
constexpr size_t kLeastShrinking = 8;          // losing less than an eighth does not repay starting again
constexpr uint32_t kLargestSuspect = 24;       // nodes, written out: larger ones are seldom contradictory
constexpr uint64_t kWorkPerSuspect = 30'000;   // many times what a small refutation takes
constexpr uint32_t kMostSuspectsMissed = 400;  // in a row, after which the formula is taken to have none

// ---- The search
constexpr uint64_t kFewWorlds = 100;  // before this many, it is too early to say that they multiply
// The worlds that one diamond may take before its siblings get a turn. A steep growth keeps the waste small.
constexpr uint64_t kFirstPatience = 500, kPatienceGrowth = 8;
constexpr uint64_t kPatienceForRule = 4;  // a few worlds for each global rule are no sign of an explosion
// After so many calls for the global premises alone, the set of support gets a far longer turn.
constexpr uint64_t kUnsupportedCalls = 100, kRestrictedCallsPerUnsupported = 32;
constexpr size_t kMostLayers = 256;         // an oracle for each depth keeps a caller's trail, up to here
constexpr size_t kNodesInLayers = 1 << 23;  // each layer has a slot for every node
// Where each depth repeats the formulas of the others, as with T, more layers only cost more loading.
constexpr size_t kFreeLayerWeight = 20'000, kLayerWeightPerEdge = 4;
constexpr size_t kLongestInlinedClause = 3;  // a longer clause with several users gets its own variable
constexpr size_t kLargeLayer = 500;          // variables: in a smaller one, a call may as well visit them all
constexpr uint64_t kCompletionEffort = 4;  // a world is evaluated in full if that is at most 4 times its cost
constexpr size_t kHorizon = 32;            // blocks of 64 worlds: a look-up then costs about one SAT call
constexpr size_t kMostRequestsKept = 2'000'000;  // about 80 MB
// Listing the worlds that have all that is carried does not pay where few siblings share much.
constexpr size_t kFewSiblings = 3, kMuchCarried = 256;
constexpr size_t kIndexBytes = size_t{192} << 20;  // past this, the older half of the worlds is forgotten
constexpr uint64_t kWorkPerSingleWorld = 200'000;  // it is a guess, so it gets no long SAT call
constexpr uint32_t kLongestSinglePause = 1024;     // failures make such guesses rarer, down to this
constexpr size_t kLargestProof = size_t{1} << 28;  // words: no checker in plain Python would get through more
constexpr size_t kLargestSkeleton = 1'000'000;     // worlds and edges: Python could not check a larger model

// ---- Elimination
constexpr size_t kMostPlannedFormulas = 20'000'000, kMostLiterals = 8'000'000;  // a few hundred megabytes
constexpr size_t kFewLiterals = 1000;  // too few to call swollen, or to collect
constexpr size_t kSwelling = 16;       // this many times its first clauses, a projection seldom finishes
constexpr size_t kGarbageFactor = 3;   // dead literals slow the scans for subsumption
constexpr size_t kLongClause = 128;    // from here on, a literal is sought by bisection
constexpr uint64_t kWorkPerBisection = 16;

// ---- Shared atoms
constexpr uint64_t kSharedAtomsShare =
    8;  // it seldom applies, and where it does it is often far the quickest
// Until it has done this much work it gets the usual share, since elimination settles small problems sooner.
constexpr uint64_t kSharedAtomsProbation = 4'000'000;
constexpr size_t kMostQbfLiterals = 4'000'000, kMostExpandedLiterals = 4'000'000;  // about 100 MB each
constexpr double kMostAtomsInTree = 16e6;     // in all worlds, as in the largest skeleton
constexpr uint64_t kQbfWorkPerLiteral = 500;  // for each step in a round of preprocessing
constexpr size_t kLeastQbfShrinking = 100;    // a round that removes less than a hundredth is the last

// ---- The SAT solver
constexpr uint64_t kConflictsBeforeVsids = 50;  // an easier call is quicker without the heap
constexpr uint32_t kWideGoal = 64;              // options; trying fewer in turn costs little
constexpr double kActivityDecay = 0.95;         // MiniSat's
constexpr uint32_t kLongChain = 500;            // a shorter chain of rules is soon learnt link by link
// Counting, walks and factoring cost more than a short call.
constexpr uint64_t kConflictsBeforeTechniques = 200, kConflictsBetweenTechniques = 500;
constexpr uint64_t kCountingWorkPerConflict = 1000;  // keeps counting to about the time of the search
// A clause that mostly repeats others would only take their places in the groups.
constexpr double kMostSharedPart = 0.65;
// Where the groups are smaller on average, further probing just disturbs the search.
constexpr size_t kGroupWorthOverlap = 3;
constexpr uint8_t kMostCopiesCounted = 4;         // of one literal, since exclusions grow with their square
constexpr uint64_t kSearchWorkPerWalk = 10;       // walks get a tenth of the time
constexpr uint64_t kLongestWalk = 10'000'000;     // since one cannot be interrupted
constexpr size_t kVariablesBumpedByWalk = 10;     // enough to steer the next descent
constexpr size_t kClausesScannedPerFlip = 32;     // keeps a flip cheap while many clauses are false
constexpr size_t kFewestFactored = 8;             // fewer assumptions do not repay a new variable
constexpr uint64_t kMostAbbreviations = 500'000;  // their variables are never freed
// Learnt clauses of core glue are kept for good unless they are long. Useful ones get a second chance.
constexpr uint32_t kCoreGlue = 2, kLongestCoreClause = 30, kUsefulGlue = 6;
// Conflicts between reductions, growing with the root of their number, as in CaDiCaL.
constexpr uint64_t kFirstReduction = 2000, kReductionInterval = 1000, kReductionGrowth = 300;
constexpr uint64_t kFirstRestartMode = 2000;  // conflicts, so that short calls never leave the focused mode
constexpr uint64_t kLubyUnit = 512, kLeastRestartInterval = 16;  // stable mode rarely restarts, focused often
// Focused mode restarts when the glue of the recent clauses is this much worse than the usual.
constexpr double kRestartMargin = 1.15, kRecentGlueWindow = 32, kUsualGlueWindow = 8192;
// Vivification gets a tenth of the time. Twice as much gained nothing.
constexpr uint64_t kVivificationInterval = 3000, kSearchWorkPerVivification = 10;
constexpr uint64_t kWorkPerVivifiedLiteral = 20;  // at the least, so more clauses need not be sorted

// ---- Variable elimination in the SAT solver
// In conflicts. Easy formulas end sooner, and counting gets its first turns. The interval grows with each
// run.
constexpr uint64_t kFirstElimination = 2000, kEliminationInterval = 4000;
constexpr uint64_t kLeastEliminationWork = 10'000'000, kSearchWorkPerElimination = 10;
constexpr uint32_t kMostOccurrences = 100;             // of a literal, as in CaDiCaL
constexpr size_t kLongestSatResolvent = 100;           // likewise
constexpr uint32_t kMostSubsumptionCandidates = 1000;  // for one clause
constexpr uint32_t kMostClauseGrowth = 8;              // for one variable; 16 was slower
// Resolvents may have this many times the literals that they replace. More would blur what counting looks
// for.
constexpr size_t kLiteralGrowth = 3, kLiteralsAlwaysAllowed = 40;
constexpr double kEliminatorBytesPerWord = 40;  // for each literal of a clause, and each of a variable

// ---- Model counting
// A step of preprocessing may take about half a second, and each of its SAT calls a few milliseconds.
constexpr uint64_t kWorkPerStep = 200'000'000, kWorkPerTest = 1'000'000;
constexpr uint64_t kFruitlessProbing = 30;   // times the work of loading the clauses
constexpr size_t kMostResolutions = 20'000;  // pairs of clauses: most are tautologies where a variable can go
constexpr size_t kLongestResolvent = 40;     // a longer one joins too many variables
constexpr size_t kWidestParityGate = 5;      // pmc's
constexpr size_t kLongestClique = 200;  // a longer clause is soon satisfied, and would hide the structure
constexpr uint64_t kWorkPerOrder = 50'000'000;  // for the order by degree, and again for those by fill
constexpr uint64_t kOrderWorkPerVertex = 400;   // on top, so that a long and narrow graph is finished
constexpr size_t kOrdersTried = 4;              // further random ties gained nothing
constexpr double kActivityWeight = 10;          // a recent conflict, against a use in a clause
// Depth in the decomposition weighs e^(variables / width), as in SharpSAT-TD, up to where it decides alone.
constexpr double kDepthWeight = 300, kGreatestNarrowness = 25;
// In widths of the decomposition. A larger part of its tree is halved first, or a path would take quadratic
// time.
constexpr size_t kLargestUnhalved = 64;
// In variables. A cut takes milliseconds, which is more than a smaller component does.
constexpr size_t kFewestPartitioned = 100;
// The cache grows by blocks, which are small so that the last one overshoots its memory little.
constexpr size_t kCacheBlocks = 64, kCacheBlockBytes = 1 << 20;

// ---- Model rotation
constexpr uint64_t kWorkPerClaim = 10;           // a look-up in a hash table
constexpr uint64_t kRotationWorkPerEdge = 1000;  // about ten times what a chain needs

// ---- Teams
constexpr uint64_t kMostOnProbation = 2'000;  // between reductions, since each clause slows propagation
constexpr uint32_t kSplitFading = 4;          // what was hard in the last cube says a little about the next
constexpr uint64_t kDecisionsPerStray = 256;  // enough to part two solvers, and too few to slow either
constexpr uint64_t kGoalsPerStray = 2;  // an easy call has few decisions, and each chooses another world

// ---- Limits
constexpr uint64_t kWorkBetweenChecks = 1 << 14;       // tens of microseconds, so reading the clock is free
constexpr double kSecondsBetweenMemoryChecks = 0.002;  // each reads a file of the system
constexpr double kSecondsBetweenHookCalls = 0.04;      // the hook takes the GIL, which may take milliseconds

}  // namespace modalsat::tuning
