"""Branch and bound over prefixes, a level at a time, keeping those of least bound up to a width.

It expands only the best arrivals at each set of jobs, and threads can share a level.
A search that drops no prefix is a proof.
"""

cimport cython
from libc.stdint cimport INT32_MAX, INT64_MAX, int64_t, uint64_t
from libc.string cimport memcpy, memset

from .kernels cimport prefetch
from .model cimport MOST_PARTS, Arrival, Job, Part, cheapest_of, outdoes, rank_at, unlimited
from .runtime cimport BY_MEMO, NODE_LIMIT, RUNNING, SEARCH, Phase, Task, atomic_read, atomic_replace, flip

cdef int PIECE_PREFIXES = 24  # fewest that are worth a thread
cdef int TURNS_A_LOOK = 2048  # keeps a wide level interruptible
cdef int SHORT_REACH = 3      # where all arrivals at a set end at once, rearrangements find little; in batches, none
cdef int AHEAD = 8            # candidates by which their slots are fetched early


@cython.final
cdef class Beam(Part):
    def __cinit__(self, Bound bound):
        self.bound, self.selection = bound, Selection(self)
        self.reach = SHORT_REACH if self.problem.simple else 0 if self.problem.batched else <int>LOOK_BACK
        self.most_children = self.problem.units * (MOST_PARTS if bound.spans else 1)
        self.entry_bytes = sizeof(Entry) + 8 * self.problem.words

    cdef bint search(self, int64_t width) noexcept nogil:
        """False when out of memory."""
        cdef int link, position
        cdef Phase outer = self.run.enter(SEARCH)
        cdef bint fits = self.open()
        if self.run.nodes == 0:
            self.run.root_bound = self.best.lower
        while fits and self.run.stop == RUNNING and self.count and self.depth < self.problem.n:
            fits = self.advance(width)
        if fits and self.run.stop == RUNNING:
            if self.count:
                link = 0
                for position in range(self.count):
                    if cheapest_of(&self.parent(position).span) < cheapest_of(&self.parent(link).span):
                        link = position
                link += self.first_link
                for position in range(self.problem.n - 1, -1, -1):
                    self.sequence[position], link = self.links[link].job, self.links[link].previous
                self.best.offer(self.sequence)
            # A cheaper canonical optimum survives every rule, so it went with a prefix that was dropped.
            self.best.prove(self.selection.dropped)
            if self.run.nodes == self.run.node_limit:
                self.run.halt(NODE_LIMIT)
        self.close()
        self.run.enter(outer)
        return fits or self.run.stop != RUNNING

    cdef bint open(self) noexcept nogil:
        cdef Prefix root
        cdef int index
        if not (
            self.run.reserve(&self.pieces, self.run.threads, sizeof(Piece))
            and self.run.reserve(&self.sequence, self.problem.n, sizeof(int))
            and self.run.reserve(&self.parents, 1, self.entry_bytes)
        ):
            return False
        for index in range(self.run.threads):
            if not self.run.reserve(&self.pieces[index].children, self.most_children, sizeof(Child)):
                return False
        self.bound.begin(&root)
        self.parent(0).credit, self.parent(0).node, self.parent(0).idle_until = root.credit, root.node, unlimited()
        self.depth, self.count, self.first_link, self.selection.dropped = 0, 1, 0, INT64_MAX
        return True

    cdef void close(self) noexcept nogil:
        cdef int index
        for index in range(self.run.threads if self.pieces else 0):
            self.run.release(&self.pieces[index].candidates)
            self.pieces[index].room = 0
        self.run.release(&self.parents)
        self.run.release(&self.offspring)
        self.run.release(&self.links)
        self.run.release(&self.table)

    cdef bint advance(self, int64_t width) noexcept nogil:
        """Go one level deeper. False if memory runs out or the run stops."""
        cdef int64_t total = 0
        cdef int index, kept
        self.run.nodes += self.count if self.depth else 0
        if self.depth + 1 < self.problem.n:
            width = min(width, self.run.node_limit - self.run.nodes)
        if not self.expand_level():
            return False
        for index in range(self.piece_count):
            total += self.pieces[index].count
        if not self.merge(total) or self.run.divide(<Task>Beam.screen, <void*>self, self.piece_count, 150 * total):
            return False
        for index in range(self.piece_count):
            self.run.absorb(&self.pieces[index].tally)
        kept = self.selection.select(self.pieces, self.piece_count, width)
        if not (
            self.first_link + self.count + kept < INT32_MAX
            and self.run.reserve(&self.offspring, kept, self.entry_bytes)
            and self.run.reserve(&self.links, self.first_link + self.count + kept, sizeof(Link))
        ) or self.run.divide(<Task>Beam.admit, <void*>self, self.piece_count, 100 * <int64_t>kept):
            return False
        self.parents, self.offspring = self.offspring, self.parents
        self.first_link += self.count
        self.depth, self.count = self.depth + 1, kept
        return True

    cdef bint expand_level(self) noexcept nogil:
        """Helpers cannot allocate, so a piece pauses when its list is full."""
        cdef Piece* piece
        cdef int64_t count = self.count, left
        cdef int index, pieces = min(self.run.threads, 1 + self.count // PIECE_PREFIXES)
        self.piece_count = pieces
        for index in range(pieces):
            piece = &self.pieces[index]
            piece.first, piece.last, piece.count = count * index // pieces, count * (index + 1) // pieces, 0
            piece.prefix.waited = 0
        while True:
            left = 0
            for index in range(pieces):
                piece = &self.pieces[index]
                if piece.first < piece.last:
                    left += piece.last - piece.first
                    piece.room = max(
                        piece.room, 5 * piece.count // 4 + 3 * <int64_t>(piece.last - piece.first) + self.most_children
                    )
                    if not self.run.reserve(&piece.candidates, piece.room, sizeof(Candidate)):
                        return False
            if not left:
                return True
            if self.run.divide(<Task>Beam.expand, <void*>self, pieces, 400 * left):
                return False

    cdef void expand(self, int index) noexcept nogil:
        cdef Piece* piece = &self.pieces[index]
        cdef const Child* child
        cdef Entry* entry
        cdef int64_t waited
        cdef int number, turns = 0
        while piece.first < piece.last and piece.count + self.most_children <= piece.room:
            entry, waited = self.parent(piece.first), piece.prefix.waited
            if not waited:
                piece.prefix = self.prefix_of(entry)
            for number in range(self.bound.list_children(&piece.prefix, piece.children, index, &piece.tally)):
                child = &piece.children[number]
                piece.candidates[piece.count] = Candidate(
                    child.span, child.bound, child.credit, unlimited(),
                    entry.code ^ code_of(child.job), NULL, piece.first, child.node, child.job, False
                )
                piece.count += 1
            if piece.prefix.waited == waited:
                piece.first, piece.prefix.waited = piece.first + 1, 0
            turns += 1
            if turns % TURNS_A_LOOK == 0 and self.run.cancelled():
                return

    cdef bint merge(self, int64_t total) noexcept nogil:
        """Mark the arrivals that others outdo. False if memory runs out or the run stops."""
        if not self.rules.arrivals:
            return True
        self.slots = 1
        while self.slots < 2 * total:
            self.slots *= 2
        if not self.run.reserve(&self.table, self.slots, sizeof(int64_t)):
            return False
        memset(self.table, 0, self.slots * sizeof(int64_t))
        if self.run.divide(<Task>Beam.enter, <void*>self, self.piece_count, 50 * total):
            return False
        return self.problem.packed or not self.run.divide(<Task>Beam.thin, <void*>self, self.piece_count, 60 * total)

    cdef void enter(self, int index) noexcept nogil:
        """List the arrivals at each set. Where all end at one time, only the best is kept, whoever comes first."""
        cdef const Piece* piece = &self.pieces[index]
        cdef Candidate* candidate
        cdef Candidate* head
        cdef bint packed = self.problem.packed
        cdef int64_t last = self.slots - 1, number, slot
        for number in range(piece.count):
            candidate = &piece.candidates[number]
            if number + AHEAD < piece.count:
                prefetch(self.table + (self.key_of(candidate + AHEAD) & last))
            slot = self.key_of(candidate) & last
            while True:
                head = <Candidate*>atomic_read(self.table + slot)
                candidate.rival = head
                if head and not self.same_set(candidate, head):
                    slot = (slot + 1) & last
                elif head and packed and self.beats(head, candidate):
                    candidate.beaten = True
                    break
                elif atomic_replace(self.table + slot, <int64_t>head, <int64_t>candidate):
                    if head and packed:
                        head.beaten = True
                    break
            if number % TURNS_A_LOOK == TURNS_A_LOOK - 1 and self.run.cancelled():
                return

    cdef void thin(self, int index) noexcept nogil:
        """Go through each set's arrivals in order of time. Only the last that was kept can outdo the next."""
        cdef Candidate* kept
        cdef Candidate* later
        cdef int64_t slot
        for slot in range(self.slots * index // self.piece_count, self.slots * (index + 1) // self.piece_count):
            kept = self.sort(<Candidate*>self.table[slot])
            later = kept.rival if kept and not self.bound.spans else NULL
            if self.bound.spans:
                self.thin_spans(kept)
            while later:
                later.beaten = self.beats(kept, later)
                if not later.beaten:
                    kept.idle_until, kept = later.span.first - 1, later
                later = later.rival
            if slot % (8 * TURNS_A_LOOK) == 8 * TURNS_A_LOOK - 1 and self.run.cancelled():
                return

    cdef void thin_spans(self, Candidate* first) noexcept nogil:
        """Spans overlap, so each two trim each other."""
        cdef Candidate* later = first
        cdef Candidate* other
        while later:
            other = first
            while other != later and not later.beaten:
                if not other.beaten:
                    later.beaten = not trim_by_rival(self.problem, &later.span, later.job, &other.span, other.job)
                if not (other.beaten or later.beaten):
                    other.beaten = not trim_by_rival(self.problem, &other.span, other.job, &later.span, later.job)
                    if later.span.first > other.span.last:
                        other.idle_until = min(other.idle_until, later.span.first - 1)
                other = other.rival
            later = later.rival

    cdef Candidate* sort(self, Candidate* first) noexcept nogil:
        """Merge sort of a list: by time, and then best first."""
        if not (first and first.rival):
            return first
        cdef Candidate* middle = first
        cdef Candidate* ahead = first.rival
        while ahead and ahead.rival:
            middle, ahead = middle.rival, ahead.rival.rival
        ahead, middle.rival = middle.rival, NULL
        return self.in_order(self.sort(first), self.sort(ahead))

    cdef Candidate* in_order(self, Candidate* one, Candidate* other) noexcept nogil:
        cdef Candidate* first = NULL
        cdef Candidate** link = &first
        while one and other:
            if other.span.first < one.span.first or (other.span.first == one.span.first and self.beats(other, one)):
                one, other = other, one
            link[0], link, one = one, &one.rival, one.rival
        link[0] = one if one else other
        return first

    cdef bint beats(self, const Candidate* one, const Candidate* other) noexcept nogil:
        cdef const Job* jobs = self.problem.jobs
        cdef int64_t time = one.span.first, other_time = other.span.first
        if one.job == other.job and time == other_time and one.span.cost == other.span.cost:
            return one.parent < other.parent
        return outdoes(Arrival(one.span.cost, time, rank_at(jobs, one.job, time)),
                       Arrival(other.span.cost, other_time, rank_at(jobs, other.job, other_time)),
                       self.problem.sooner_is_better)

    cdef bint same_set(self, const Candidate* one, const Candidate* other) noexcept nogil:
        if one.code != other.code or self.problem.family_of(one.job) != self.problem.family_of(other.job):
            return False
        cdef const uint64_t* first = <uint64_t*>(self.parent(one.parent) + 1)
        cdef const uint64_t* second = <uint64_t*>(self.parent(other.parent) + 1)
        cdef uint64_t differ = 0
        cdef int word
        for word in range(self.problem.words):
            differ |= (first[word] | <uint64_t>(one.job >> 6 == word) << (one.job & 63)) ^ (
                second[word] | <uint64_t>(other.job >> 6 == word) << (other.job & 63)
            )
        return differ == 0

    cdef void screen(self, int index) noexcept nogil:
        """Keep the best arrivals that no dominance rule excludes."""
        cdef Piece* piece = &self.pieces[index]
        cdef Candidate* candidate
        cdef Prefix prefix
        cdef int64_t kept = 0, number
        piece.soonest, piece.latest = INT64_MAX, 0
        for number in range(piece.count):
            candidate = &piece.candidates[number]
            prefix = self.prefix_of(self.parent(candidate.parent))
            if candidate.beaten:
                piece.tally.prunes[<int>BY_MEMO] += 1
            elif not dominated(self.bound.precedence, &prefix, candidate.job, &candidate.span, &piece.tally):
                piece.candidates[kept] = candidate[0]
                kept += 1
                piece.soonest = min(piece.soonest, candidate.span.first)
                piece.latest = max(piece.latest, candidate.span.first)
            if number % TURNS_A_LOOK == TURNS_A_LOOK - 1 and self.run.cancelled():
                return
        piece.count = kept

    cdef void admit(self, int index) noexcept nogil:
        """Make entries of the candidates that stay."""
        cdef Piece* piece = &self.pieces[index]
        cdef const Candidate* candidate
        cdef Prefix prefix
        cdef Entry* parent
        cdef Entry* entry
        cdef int64_t number
        cdef int place
        for number in range(piece.count):
            candidate = &piece.candidates[number]
            if candidate.beaten:
                continue
            place = self.selection.take_place(piece, candidate)
            parent, entry = self.parent(candidate.parent), <Entry*>(self.offspring + place * self.entry_bytes)
            prefix = self.prefix_of(parent)
            entry.block = 1 + parent.block * adjoins(self.problem, &prefix, candidate.job, candidate.span.first)
            entry.span, entry.credit, entry.idle_until = candidate.span, candidate.credit, candidate.idle_until
            entry.code, entry.node = candidate.code, candidate.node
            memcpy(entry.recent, parent.recent + 1, (LOOK_BACK - 1) * sizeof(int))
            entry.recent[<int>LOOK_BACK - 1] = candidate.job
            memcpy(entry + 1, parent + 1, 8 * self.problem.words)
            flip(<uint64_t*>(entry + 1), candidate.job)
            self.links[self.first_link + self.count + place] = Link(self.first_link + candidate.parent, candidate.job)
            if place % TURNS_A_LOOK == TURNS_A_LOOK - 1 and self.run.cancelled():
                return
