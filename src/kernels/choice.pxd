from libc.stdint cimport int32_t, int64_t, uint16_t, uint64_t, uint8_t


cdef extern from "kernels.h" nogil:
    enum:
        CELL "TWT_CELL"
        CHUNK "TWT_CHUNK"
        LANES "TWT_LANES"
        TAGS "TWT_TAGS"

    ctypedef struct Step "twt_step":
        double[2] slope, base  # ending at time t costs slope * t + base: by the first line up to `turn`,
        double turn            # and then by the second
        double first, last     # the times at which it may end
        int64_t length

    ctypedef struct Bend "twt_bend":
        int64_t[2] slope, base  # the same in whole numbers
        int64_t turn

    ctypedef struct Octet "twt_octet":
        double[2][8] slope, base  # the lines of eight steps, a lane for each
        double[8] turn

    ctypedef struct Stage "twt_stage":
        int32_t time
        int32_t lane   # first node that ends at this time; the next stage's is one past the last
        int32_t row    # likewise, into row_node, for the nodes that start at this time
        int64_t bits   # offset of its arcs: a whole number of bytes a row, one bit a lane

    ctypedef struct StoredNetwork "twt_network":
        Stage* stages  # latest time first, closed by a sentinel
        int32_t* job
        int32_t* row_node
        uint8_t* bits
        double* cost   # scaled cost of a node, before multipliers
        double* head   # cheapest path from time 0 to the start of a node
        double* tail   # cheapest path from a node, included, to the horizon

    ctypedef struct Labels "twt_lattice":
        double* best      # by job and time: the cheapest path from that node on, times TAGS, plus the job
        double* second    # the same for the paths whose next job is another
        uint8_t* next     # the next job of the best
        int32_t* offsets  # [i * jobs + j]: from a time at which i ends to the place of j's node, if that follows
        int jobs
        int words, width  # of a set of jobs; times in a chunk

    ctypedef struct Arc "twt_arc":
        int32_t place    # of the label that the first lane leads to
        uint16_t lanes   # that have this arc, as bits
        uint16_t unit    # that it leads to

    ctypedef struct Cell "twt_cell":
        int32_t place    # of its first lane's label
        int32_t arc      # its first; the next cell's is one past its last
        uint16_t lanes   # that have a node, as bits
        uint16_t unit

    ctypedef struct Chunk "twt_chunk":
        int32_t first, last     # its cells
        int32_t inner, rounds   # those before `inner` depend on each other, and are labelled this many times

    ctypedef struct StoredCells "twt_cells":
        Chunk* chunks     # in order of time. Their cells are stored latest first, and closed by a sentinel
        Cell* cells
        Arc* arcs
        double* charges   # by arc: its cost. NULL on an exact clock
        double* heads     # by place: the cheapest path from the source to the node, left out
        double* tails     # and from the node, included, to the sink
        const Step* steps  # the costs of the units that are jobs,
        int jobs          # which come first
        int waiting       # units from this one on also lead to themselves, a tick later
        double tick

    enum:  # the columns of `shifted`
        LATENESS "TWT_LATENESS", WEIGHT "TWT_WEIGHT"
        EARLINESS "TWT_EARLINESS", FEE "TWT_FEE"  # if `irregular`
        END "TWT_END", LOST "TWT_LOST"            # with breaks: the working time until then, and the other time
        COLUMNS "TWT_COLUMNS"

    ctypedef struct TrellisJob "twt_task":
        double due
        double[2] slope, base  # ending so long after that costs slope * time + base: by the first line up to 0
        double rest            # what it takes beyond `back` ticks
        int32_t back
        int32_t step, spread   # ticks from its start to its end: the fewest, and how many more it can be
        int32_t first, last    # the chunks in which it may end,
        int32_t soonest        # and the first tick
        int32_t released       # the tick in which it starts, if it waits for its release

    ctypedef struct Change "twt_change":
        double cost
        double rest            # what it takes beyond `step` ticks
        int32_t step, family

    ctypedef struct Program "twt_program":
        # One family's arcs in a chunk. A tree is a set of ways on. Trees are numbered on from the jobs: the first
        # leaves the family, and each fork makes one more.
        int32_t starts, forks, endings  # counts of: the jobs that may start, the forks, and the jobs that may end

    ctypedef struct Fork "twt_fork":
        int32_t tree, job, lanes  # the ways of that tree and, in those lanes, the start of that job

    ctypedef struct Ending "twt_ending":
        int32_t job, tree

    int32_t* starts_of "twt_starts_of"(const Program* program)
    Fork* forks_of "twt_forks_of"(const Program* program)
    Ending* endings_of "twt_endings_of"(const Program* program)

    ctypedef struct StoredTrellis "twt_trellis":
        TrellisJob* jobs       # by family,
        int32_t* borders       # and where each family begins
        Change* changes        # from each family in turn,
        int32_t* first_change  # and where those begin
        int32_t* programs      # by chunk and family: a place in the code
        int32_t* code          # programs, each followed by its lists
        double* paid           # by tick: the charge for all the time before it,
        double* rates          # for a unit of time within it,
        double* times          # when it begins, with the breaks before it,
        double* stops          # and 0 if the machine may stop in it
        double* tails          # a row for each job: the cheapest path from its node, included
        double* starts         # a row for each family: from the start of any of its jobs,
        double* entries        # and from a changeover's end, with the charge until then
        double* waits          # the same from the release of a job, in that tick or later. NULL if none waits
        double* trees          # scratch: a vector for each job and tree
        int64_t stride         # of a row
        int families
        int rounds             # in which a chunk is labelled, as a short job can end in the chunk that it starts in
        double tick

    ctypedef struct Places "twt_places":
        int64_t* length    # by place in a sequence: its job's length,
        int64_t* due       # due date and lines
        int64_t* slope[2]
        int64_t* jump[2]
        int64_t* end
        int64_t* cost
        int64_t* slopes    # sum of the cost slopes of the places before it
        int64_t* pulled    # change in the later places screened so far, were its job taken out

    ctypedef struct Moves "twt_moves":
        int64_t to_front, to_back  # change in cost if the last job of a span goes first, or the first goes last
        int64_t swap               # if they trade places: in their own costs,
        int64_t swap_bound         # and in all, by the slopes of the jobs between
        int source                 # where the span begins

    ctypedef struct PriceRow "twt_prices":
        const int64_t* paid   # by tick: the prices of all the time before it
        const int64_t* rates  # and its own price

    ctypedef struct Ends "twt_ends":
        # Of a job, in some ticks in a row. Each pointer is to the first of those.
        int64_t cost, slope  # its own: in that tick, and more in each later one
        int64_t length, tick
        const int64_t* before[2]  # what its predecessors pay
        PriceRow machine, tool    # the second may be NULL

    ctypedef struct Kernels "twt_kernels":
        # label[t] = min over steps of label[t - length] + cost(t), for whole chunks from `begin`. Steps come
        # longest first: `chunk_long` of them span a chunk, and `vector_long` a vector. Unless `strict`, it takes
        # the higher of a step's lines, which suits a convex cost, and leaves the windows to the caller.
        void (*sweep)(double* label, int64_t begin, int64_t end, const Step* steps,
                      int chunk_long, int vector_long, int count, bint strict) noexcept nogil
        # Tails of the lanes of stages first <= s < last. May overwrite the next 7 tails.
        void (*tails)(const StoredNetwork* graph, const double* multipliers, int first, int last) noexcept nogil
        # Heads of the rows of those stages, last stage first.
        void (*heads)(const StoredNetwork* graph, const double* multipliers, int first, int last) noexcept nogil
        # Clears each arc of those stages on which every path exceeds the cutoff.
        void (*cut)(const StoredNetwork* graph, const double* multipliers, int first, int last,
                    double cutoff) noexcept nogil
        # best[k] = the least values[r] whose row of bits has bit k. Writes 8 * stride of them, and reads whole vectors.
        void (*minima)(double* best, const uint8_t* bits, const double* values, int rows, int stride) noexcept nogil
        # Copies the chosen bit rows, keeping the columns in `mask`. May read and write 8 bytes past a row.
        void (*extract)(uint8_t* to, int to_stride, const uint8_t* source, const int32_t* chosen, int rows,
                        int source_stride, const uint64_t* mask, int words) noexcept nogil
        # Least high[k] - low[k] + part * prices[k] + cost(k), and the first k that gives it.
        int64_t (*scan)(const int64_t* high, const int64_t* low, const int64_t* prices, int64_t part,
                        const Bend* cost, int64_t count, int64_t* where) noexcept nogil
        # For each job in order, and each bit k of sets[job * words]: ready[k] = max(ready[k], release) + length.
        void (*queue)(int64_t* ready, const uint64_t* sets, int words, const int* order, const int64_t* releases,
                      const int64_t* lengths, int count) noexcept nogil
        # to[k] = min(to[k], source[k] + extra), saturating at 255. Counts here are multiples of 64.
        void (*merge)(uint8_t* to, const uint8_t* source, uint8_t extra, int count) noexcept nogil
        # `merge` into the row of each lane in a set, with the steps by which `tail` exceeds that lane's `onward`.
        void (*scatter)(uint8_t* rows, const uint8_t* source, int count, uint64_t lanes, const double* onward,
                        double tail, double per_unit) noexcept nogil
        # The largest values[k] & mask[k].
        uint8_t (*largest)(const uint8_t* values, const uint8_t* mask, int count) noexcept nogil
        # Sets the bits of two masks in a row of strips. Then finds the largest, over each strip's 32 pairs of
        # bytes k and k + 32, of the lesser of the two; and raises every byte to at least that.
        void (*lift)(uint8_t* row, const uint8_t* mask, const uint8_t* other, int count) noexcept nogil
        # Adds a machine's row of strips to those of others, and returns the largest first byte of a pair. In `others`
        # and `to`, a pair is the penalty if no further machine takes the job, and if one does.
        uint8_t (*join)(uint8_t* to, const uint8_t* others, const uint8_t* row, int count) noexcept nogil
        # For a job that ends in the chunk from `time`: the two least labels, CHUNK apart in `onward`, among the
        # jobs in `mask`. A label counts as its second if its best path returns to the job at once.
        void (*gather)(const Labels* labels, int job, int64_t time, const uint64_t* mask, double* onward) noexcept nogil
        # Makes the labels of the chunk at `place` from those: each loses its tag, and gains its cost and `own`.
        void (*settle)(const Labels* labels, int64_t place, const double* onward, const double* costs,
                       double own) noexcept nogil
        # Clears from the mask each job whose labels, added to the chunk's heads, all exceed the cutoff.
        void (*sift)(const Labels* labels, int job, int64_t time, uint64_t* mask, const double* heads,
                     double cutoff) noexcept nogil
        # Tails of the cells of chunks first <= c < last, latest first.
        void (*pull)(const StoredCells* graph, int first, int last) noexcept nogil
        # Lowers the heads that the cells of those chunks lead to, earliest first.
        void (*push)(const StoredCells* graph, int first, int last) noexcept nogil
        # Clears each lane of a chunk's cells and arcs on which every path exceeds the cutoff.
        void (*thin)(const StoredCells* graph, int chunk, double cutoff) noexcept nogil
        # About what a delay adds to the cost of some jobs. Their columns are `stride` apart, and it may read 7 floats
        # past each. With breaks, `begins` and `lost` start at the first that the first job has yet to pass.
        float (*shifted)(const float* columns, int64_t stride, int count, float delay, bint irregular, float ramp,
                         const int64_t* begins, const int64_t* lost) noexcept nogil
        # Of 64 values, the set of those that are at most the limit.
        uint64_t (*select)(const double* values, double limit) noexcept nogil
        # The same, of 64 sums.
        uint64_t (*select_sums)(const double* ones, const double* others, double limit) noexcept nogil
        # Adds to each value what its step costs at that time. Works in whole vectors.
        void (*charge)(double* values, const Octet* steps, int count, double time) noexcept nogil
        # Lists, shortest first, the spans from `first` on that end at place b and have a move that may gain, and
        # returns how many. Adds place b to `pulled`. Reads up to 8 entries past it, and may write one more span.
        int (*screen)(const Places* places, int b, int first, Moves* found) noexcept nogil
        # Labels of the chunks first <= c < last, latest first. A chunk is a vector of ticks.
        void (*unroll)(const StoredTrellis* trellis, int first, int last) noexcept nogil
        # What a job, and all before it, pay at least if it ends in each of some ticks.
        void (*price_ends)(int64_t* values, const Ends* ends, int64_t count) noexcept nogil
        # Lowers each of `count` costs to the least of the values up to it. There are only `priced` of those.
        void (*least_so_far)(int64_t* costs, const int64_t* values, int64_t priced, int64_t count) noexcept nogil

    int highest_bit "twt_highest_bit"(uint64_t word)
    int lowest_bit "twt_lowest_bit"(uint64_t word)
    int steps_of "twt_steps"(double cost, double per_unit)
    int count_bits "twt_count_bits"(uint64_t word)
    void prefetch "__builtin_prefetch"(const void* address)
    uint64_t load_bits "twt_load_bits"(const uint8_t* source)


cdef const Kernels* chosen_kernels() noexcept nogil
