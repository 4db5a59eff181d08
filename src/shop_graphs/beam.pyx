"""A search that adds one job at each level, on the machine that is free first, and keeps the states of least bound.

States with one set of jobs, whose machines stand at the same keys, have the same completions. So only the cheapest is
kept, and of those the one with the least tie cost. A search that drops no other state is a proof.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport INT32_MAX, int64_t, uint64_t, uint8_t
from libc.string cimport memcmp, memcpy, memmove, memset

from .kernels cimport prefetch
from .model cimport NEXT_MACHINE, MachineKind, Part, Problem, cost_of, may_end, may_follow, next_end, precedes
from .runtime cimport (
    BY_MEMO, BY_PENALTY, NODE_LIMIT, RUNNING, SEARCH, Task, divide_up, flip, has, kth_least, reverse, scramble
)

cdef int PARENTS_A_CHUNK = 256
cdef int64_t MOVES_A_CHUNK = 4096
cdef int64_t CHUNK_WORK = 1_000_000  # keeps a round interruptible
cdef int SPARE = 8       # the width over this, or a few, are kept for the sake of schedules
cdef int64_t FEW = 500


@cython.final
cdef class ShopBeam(Part):
    def __cinit__(self, Relaxation relaxation):
        self.relaxation, self.ahead, self.clock = relaxation, SearchGraph(self), relaxation.builder.clock

    cdef bint search(self, int64_t width) noexcept nogil:
        """In the direction of `ahead`. False when out of memory."""
        cdef int depth = 0
        cdef int64_t index
        self.run.enter(SEARCH)
        if self.run.nodes == 0:
            self.run.root_bound = self.best.lower
        self.width = width
        cdef bint fits = self.open()
        while fits and self.run.stop == RUNNING and self.count and depth < self.shop.n:
            fits, depth = self.advance(), depth + 1
        for index in range(self.count if fits and depth == self.shop.n else 0):
            if self.run.stop == RUNNING and self.parent(index).spent <= self.relaxation.cutoff():
                self.offer(self.first_link + index)
        if fits and self.run.stop == RUNNING:
            # A cheaper canonical optimum survives every rule, so it went with a state that was dropped.
            self.dropped = min(self.dropped + self.relaxation.total, <double>self.best.upper * self.relaxation.scale)
            self.best.prove(divide_up(<int64_t>self.dropped, self.relaxation.scale))
        self.close()
        return fits or self.run.stop != RUNNING

    cdef bint open(self) noexcept nogil:
        cdef Chunk* chunk
        cdef int index, place
        self.bytes = sizeof(PartialPlan) + 8 * (self.shop.words + (self.m if self.ahead.coarse else (self.m + 1) // 2))
        self.room = MOVES_A_CHUNK + self.ahead.fan
        for index in range(CHUNKS):
            chunk = &self.chunks[index]
            if not (
                self.run.reserve_raw(&chunk.moves, self.room, sizeof(Move))
                and self.run.reserve_raw(&chunk.stack, self.ahead.fan + 1, sizeof(int))
                and self.run.reserve(&chunk.rows, 3, self.ahead.width)
            ):
                return False
        if not (
            self.run.reserve(&self.parents, 1, self.bytes)
            and self.run.reserve(&self.schedule, 2 * self.best.size, sizeof(int))
        ):
            return False
        cdef int* vertices = self.vertices_of(self.parent(0))
        for index in range(self.shop.m):
            place = index
            while place and self.ahead.keys[vertices[place - 1]] > self.ahead.keys[self.source_of(index)]:
                vertices[place], place = vertices[place - 1], place - 1
            vertices[place] = self.source_of(index)
        self.parent(0).bound = self.parent(0).value = self.ahead.graph.cheapest()
        self.count, self.first_link, self.dropped, self.widest = 1, 0, INFINITY, 0
        return True

    cdef inline int source_of(self, int machine) noexcept nogil:
        return self.ahead.graph.sources[self.shop.kind_of[machine]]

    cdef void close(self) noexcept nogil:
        cdef int index
        for index in range(CHUNKS):
            self.run.release(&self.chunks[index].moves)
            self.run.release(&self.chunks[index].stack)
        self.run.release(&self.parents)
        self.run.release(&self.children)
        self.run.release(&self.links)
        self.run.release(&self.table)
        self.run.release(&self.bounds)

    cdef bint advance(self) noexcept nogil:
        """Go one level deeper. False if memory runs out or the run stops."""
        cdef int64_t taken = 0, left = 1, place, below = 0
        cdef Chunk* chunk
        cdef int index
        if self.count > self.run.node_limit - self.run.nodes:
            self.run.halt(NODE_LIMIT)
            return False
        self.run.nodes += self.count
        self.cutoff, self.threshold, self.born = self.relaxation.cutoff(), INFINITY, 0
        if not self.index(1024):
            return False
        for index in range(CHUNKS):
            self.chunks[index].first = self.chunks[index].last = 0
        while left:
            left = 0
            for index in range(CHUNKS):
                chunk = &self.chunks[index]
                if chunk.first == chunk.last:
                    chunk.first, taken = taken, min(taken + PARENTS_A_CHUNK, self.count)
                    chunk.last = taken
                left += chunk.last - chunk.first
            if self.run.divide(<Task>ShopBeam.expand, <void*>self, CHUNKS, 100 * left):
                return False
            for index in range(CHUNKS):
                chunk = &self.chunks[index]
                self.run.absorb(&chunk.tally)
                self.dropped = min(self.dropped, chunk.dropped)
                for place in range(chunk.count):
                    if not self.admit(&chunk.moves[place]):
                        return False
        # States that are no better than one already dropped add nothing to the proof, but may lead to a schedule.
        for place in range(self.born):
            below += self.child(place).bound < self.dropped
        if not (
            self.cull(min(self.width, max(below, self.width // SPARE, FEW)))
            and self.first_link + self.count + self.born < INT32_MAX
            and self.run.reserve(&self.links, self.first_link + self.count + self.born, sizeof(Link))
        ):
            return False
        self.parents, self.children = self.children, self.parents
        self.first_link, self.count, self.widest = self.first_link + self.count, self.born, max(self.widest, self.born)
        for place in range(self.count):
            self.links[self.first_link + place] = self.parent(place).link
        return True

    cdef void expand(self, int index) noexcept nogil:
        """Helpers cannot allocate, so a chunk pauses when its list is full."""
        cdef Chunk* chunk = &self.chunks[index]
        chunk.count, chunk.dropped = 0, INFINITY
        while chunk.first < chunk.last and chunk.count + self.ahead.fan <= self.room and chunk.tally.work < CHUNK_WORK:
            self.list_moves(chunk, chunk.first)
            chunk.first += 1

    cdef void list_moves(self, Chunk* chunk, int parent) noexcept nogil:
        """The machine that is free first takes a job. Or it stops for good, and the next one does."""
        cdef const PartialPlan* state = self.parent(parent)
        cdef const int* vertices = self.vertices_of(state)
        cdef Move move = Move(state.bound, state.value, parent, 0, NOWHERE, NOWHERE, 0)
        cdef int first, vertex
        cdef bint stops = True
        while stops and move.place < self.shop.m and vertices[move.place] != SINK:
            first, vertex = chunk.count, vertices[move.place]
            move.value -= self.ahead.graph.tails[vertex] - self.ahead.graph.own(vertex)
            if self.ahead.keys[vertex] < 0:
                stops = self.list_first_nodes(chunk, move, vertices)
            else:
                stops = self.list_successors(chunk, move, vertex)
            if chunk.count > first:
                self.penalise(chunk, first, state, move.place)
            if self.ahead.coarse and self.ahead.keys[vertex] >= 0:
                move.value -= self.clock.paid(self.ahead.kind_of(vertex), self.time_in(state, move.place))
            move.place += 1
            # Machines of a kind are alike, so if one is left unused, so are the others that have not begun.
            while move.place < self.shop.m and vertices[move.place] == vertex:
                move.value -= self.ahead.graph.tails[vertex]
                move.place += 1
            stops &= move.value <= self.cutoff and not self.shop.list_scheduling

    cdef inline bint list_successors(self, Chunk* chunk, Move move, int vertex) noexcept nogil:
        """`move.value` lacks the machine's way on. Says whether it can stop."""
        cdef const Vertex* vertices = self.ahead.graph.vertices
        cdef const double* tails = self.ahead.graph.tails
        cdef const uint64_t* members = <uint64_t*>(self.parent(move.parent) + 1)
        cdef double most = self.cutoff - move.value, value
        cdef int* stack = chunk.stack
        cdef int start = vertex, count = 2, seen = 0, first = chunk.count, index
        cdef int64_t time = self.time_in(self.parent(move.parent), move.place)
        cdef bint stops = False
        stack[0], stack[1] = vertices[vertex].other, vertices[vertex].one
        while count:
            count, seen = count - 1, seen + 1
            vertex = stack[count]
            if vertex == SINK:
                stops = True
            elif tails[vertex] > most:
                continue
            elif vertices[vertex].job == self.shop.n:
                stack[count], stack[count + 1] = vertices[vertex].other, vertices[vertex].one
                count += 2
            elif self.may_take(members, vertex):
                value = move.value + tails[vertex] + self.setup_cost(start, vertex)
                chunk.moves[chunk.count] = Move(move.bound, value, move.parent, move.place, vertex, 0, 0)
                if self.ahead.coarse:
                    index, seen = first, seen + 3
                    while chunk.moves[index].node != vertex:  # two ways can lead to one node
                        index += 1
                    if index < chunk.count or not self.time_move(&chunk.moves[index], start, time):
                        continue
                chunk.count += 1
        chunk.tally.work += 6 * seen
        return stops

    cdef inline bint time_move(self, Move* move, int start, int64_t time) noexcept nogil:
        """On a coarse clock: whether the job truly ends in its node's tick, and may. If so, give it its true cost."""
        cdef const Vertex* node = &self.ahead.graph.vertices[move.node]
        cdef int number = self.ahead.kind_of(move.node), previous = self.ahead.graph.vertices[start].job
        cdef const MachineKind* kind = &self.shop.kinds[number]
        cdef int64_t end = next_end(<Problem>kind.problem, previous, node.job, time)
        if not (0 <= end - node.end < self.clock.tick and may_end(&kind.jobs[node.job], end)) or (
            (<Problem>kind.problem).alike(previous, node.job) and not precedes(kind, previous, node.job)
            and not may_follow(kind, previous, node.job, time)
        ):
            return False
        move.offset = end - node.end
        move.value += self.ahead.scale * (
            cost_of(kind, node.job, end) + self.shop.setup_cost(kind, node.job, node.job)
        ) + self.clock.charge(number, time, end - time) - node.cost
        return move.value <= self.cutoff

    cdef bint list_first_nodes(self, Chunk* chunk, Move move, const int* places) noexcept nogil:
        """The same for a machine that has not begun. Those of a kind take first nodes in the order of its list."""
        cdef const Vertex* vertices = self.ahead.graph.vertices
        cdef const double* tails = self.ahead.graph.tails
        cdef const uint64_t* members = <uint64_t*>(self.parent(move.parent) + 1)
        cdef const Vertex* node
        cdef bint from_the_end = self.shop.list_scheduling and self.ahead.backward
        cdef int first = places[move.place], fork = first, others = -1, index
        cdef int64_t left = self.shop.total_length, last_start = 0, start
        cdef double value
        for index in range(self.shop.m):
            others, node = others + (places[index] == first), &vertices[places[index]]
            if from_the_end and node.job < self.shop.n:
                left, last_start = left - node.end, max(last_start, node.end - self.shop.lengths[node.job])
        while fork > SINK and move.value + (others + 1) * tails[fork] - others * tails[first] <= self.cutoff:
            index, fork = vertices[fork].one, vertices[fork].other
            value = move.value + tails[index]
            index = vertices[index].one if vertices[index].job == self.shop.n else index  # past its setup
            node = &vertices[index]
            chunk.tally.work += 4
            if from_the_end:
                # The loads add up to all the work, and each machine is busy until every job has started.
                start = max(last_start, node.end - self.shop.lengths[node.job])
                if node.end < last_start or left > (others + 1) * node.end:
                    break
                if left - node.end < others * start:
                    continue
            if value + (others * (tails[fork] - tails[first]) if others else 0) <= self.cutoff:
                chunk.moves[chunk.count] = Move(move.bound, value, move.parent, move.place, index, fork, 0)
                if self.ahead.coarse:
                    chunk.moves[chunk.count].offset = next_end(
                        <Problem>self.shop.kinds[self.ahead.kind_of(index)].problem, -1, node.job, 0
                    ) - node.end
                chunk.count += self.may_take(members, index)
        return fork == SINK

    cdef inline bint may_take(self, const uint64_t* members, int node) noexcept nogil:
        cdef int job = self.ahead.graph.vertices[node].job, word
        cdef const MachineKind* kind = &self.shop.kinds[self.ahead.kind_of(node) if self.shop.has_precedences else 0]
        if kind.head_count and kind.places[job] and not has(members, kind.head[kind.places[job] - 1]):
            return False
        for word in range(self.shop.words if (<Problem>kind.problem).before else 0):
            if (<Problem>kind.problem).before[job * (<Problem>kind.problem).words + word] & ~members[word]:
                return False
        return not has(members, job)

    cdef inline double setup_cost(self, int vertex, int node) noexcept nogil:
        if not self.shop.setup_weight:
            return 0
        cdef int previous = self.ahead.graph.vertices[vertex].job
        return self.ahead.scale * changeover_cost(
            self.shop, &self.shop.kinds[self.ahead.kind_of(node)], previous if previous < self.shop.n else -1,
            self.ahead.graph.vertices[node].job
        )

    cdef inline void penalise(self, Chunk* chunk, int first, const PartialPlan* state, int place) noexcept nogil:
        """Bound the latest moves, and keep those within the cutoff."""
        # Each job that is left goes to exactly one machine. So the machines pay at least, for any one job, the least
        # that it costs one of them to take it and the others to lack it.
        cdef const int* vertices = self.vertices_of(state)
        cdef const double* tails = self.ahead.graph.tails
        cdef int width = self.ahead.width, count = first, index, job, waiting = 0
        cdef uint8_t* others = chunk.rows
        cdef uint8_t* spare = chunk.rows + width
        cdef Move move
        for index in range(first, chunk.count):
            for job in range(0, width, 64):
                prefetch(self.ahead.row(chunk.moves[index].node) + job)
        self.ahead.begin_row(others, <uint64_t*>(state + 1))
        for index in range(place + 1, self.shop.m):  # a machine's row has its latest job
            job = self.ahead.graph.vertices[vertices[index]].job
            waiting += vertices[index] == vertices[place]
            if job < self.shop.n and offset_of(job) < width:
                others[offset_of(job)], others[offset_of(job) + HALF] = 255, 0
        for index in range(place + 1, self.shop.m):
            if vertices[index] != SINK:
                self.kernels.join(spare, others, self.ahead.row(vertices[index]), width)
                others, spare = spare, others
        chunk.tally.work += (self.shop.m + chunk.count - first) * (20 + width // 8)
        for index in range(first, chunk.count):
            move = chunk.moves[index]
            job = self.kernels.join(spare, others, self.ahead.row(move.node), width)
            move.bound = max(move.bound, move.value + job * self.ahead.unit)
            if waiting:
                move.value += waiting * (tails[move.rest] - tails[vertices[place]])
                move.bound = max(move.bound, move.value)
            if move.bound > self.cutoff:
                chunk.tally.prunes[<int>BY_PENALTY] += 1
            elif move.bound >= self.threshold:
                chunk.dropped = min(chunk.dropped, move.bound)
            else:
                chunk.moves[count], count = move, count + 1
        chunk.count = count

    cdef bint admit(self, const Move* move) noexcept nogil:
        """Make the child, and keep it unless a rival is as good. False when out of memory."""
        if self.born == 2 * self.width and not (self.cull(self.width) and self.index(self.slots)):
            return False
        if move.bound >= self.threshold:
            return True
        if not self.run.reserve(&self.children, self.born + 1, self.bytes) or (
            2 * self.born > self.slots and not self.index(4 * self.slots)
        ):
            return False
        cdef const PartialPlan* parent = self.parent(move.parent)
        cdef const Vertex* node = &self.ahead.graph.vertices[move.node]
        cdef const MachineKind* kind = &self.shop.kinds[self.ahead.kind_of(move.node)]
        cdef const int* before = self.vertices_of(parent)
        cdef PartialPlan* child = self.child(self.born)
        cdef int* vertices = self.vertices_of(child)
        cdef int left = before[move.place], count = 0, index, place, vertex, offset
        cdef int64_t end = node.end + move.offset, key
        cdef double spent = self.ahead.graph.own(move.node) + self.setup_cost(left, move.node)
        if self.ahead.coarse:
            spent += self.ahead.scale * (
                cost_of(kind, node.job, end) + self.shop.setup_cost(kind, node.job, node.job)
            ) - node.cost
        child[0] = PartialPlan(
            move.bound, move.value, parent.spent + spent,
            parent.tie + self.shop.tie_cost(kind, node.job, end), parent.jobs + scramble(node.job + 1), 0,
            Link(self.first_link + move.parent, left, move.node)
        )
        memcpy(child + 1, parent + 1, 8 * self.shop.words)
        flip(<uint64_t*>(child + 1), node.job)
        child.code = child.jobs
        for index in range(self.shop.m - 1, -1, -1):
            place = (move.place + self.shop.m - index) % self.shop.m
            vertex, offset = before[place], self.offset_in(parent, place)
            if index <= move.place:
                vertex, offset = SINK if index else move.node, 0 if index else move.offset
            vertex = move.rest if vertex == left else vertex
            place, count, key = count, count + 1, self.ahead.keys[vertex] + (<int64_t>offset << 32)
            while place and self.key_in(child, place - 1) > key:
                if self.ahead.coarse:
                    vertices[self.m + place] = vertices[self.m + place - 1]
                vertices[place], place = vertices[place - 1], place - 1
            vertices[place] = vertex
            if self.ahead.coarse:
                vertices[self.m + place] = offset
            child.code += scramble(~key)
        self.run.work += 50 + 8 * self.shop.m
        cdef int* slot = self.slot_of(child)
        if not slot[0]:
            self.born += 1
            slot[0] = self.born
            return True
        cdef PartialPlan* rival = self.child(slot[0] - 1)
        self.run.count_prune(BY_MEMO)
        if child.spent < rival.spent or (child.spent == rival.spent and child.tie < rival.tie):
            memcpy(rival, child, self.bytes)
        return True

    cdef inline int* slot_of(self, const PartialPlan* state) noexcept nogil:
        """Where its rival is listed, or else a free slot."""
        cdef int64_t slot = state.code & (self.slots - 1)
        cdef const PartialPlan* rival
        cdef bint same
        cdef int index
        while self.table[slot]:
            rival = self.child(self.table[slot] - 1)
            same = rival.code == state.code and not memcmp(rival + 1, state + 1, 8 * self.shop.words)
            for index in range(self.shop.m if same else 0):
                same &= self.key_in(rival, index) == self.key_in(state, index)
            if same:
                break
            slot = (slot + 1) & (self.slots - 1)
        return self.table + slot

    cdef bint index(self, int64_t slots) noexcept nogil:
        """List the children anew, in a table of this size."""
        cdef int64_t place, slot
        if not self.run.reserve(&self.table, slots, sizeof(int)):
            return False
        memset(self.table, 0, slots * sizeof(int))
        self.slots = slots
        for place in range(self.born):
            slot = self.child(place).code & (slots - 1)
            while self.table[slot]:
                slot = (slot + 1) & (slots - 1)
            self.table[slot] = place + 1
        return True

    cdef bint cull(self, int64_t width) noexcept nogil:
        """Keep so many children, and set the threshold to the least bound of the rest."""
        cdef int64_t place, ties = width, kept = 0
        if self.born <= width:
            return True
        if not self.run.reserve(&self.bounds, self.born, sizeof(double)):
            return False
        for place in range(self.born):
            self.bounds[place] = self.child(place).bound
        self.threshold = kth_least(self.bounds, self.born, width)
        self.dropped = min(self.dropped, self.threshold)
        for place in range(width):
            ties -= self.bounds[place] < self.threshold
        for place in range(self.born):
            if self.child(place).bound < self.threshold or (self.child(place).bound == self.threshold and ties):
                ties -= self.child(place).bound == self.threshold
                memmove(self.child(kept), self.child(place), self.bytes)
                kept += 1
        self.run.work += 30 * self.born
        self.born = kept
        return True

    cdef void offer(self, int64_t link) noexcept nogil:
        """Follow the links back, machine by machine."""
        cdef int n = self.shop.n, count = 0, machine, index, first, vertex
        cdef int* steps = self.schedule + self.best.size  # the links, from the first on
        for index in range(n - 1, -1, -1):
            steps[index], link = link, self.links[link].previous
        for machine in range(self.shop.m):
            first, vertex = count, NOWHERE
            for index in range(n):
                link = steps[index]
                if link and (self.links[link].vertex == vertex or (
                    vertex == NOWHERE and self.ahead.keys[self.links[link].vertex] < 0
                    and self.ahead.kind_of(self.links[link].node) == self.shop.kind_of[machine]
                )):
                    vertex, steps[index] = self.links[link].node, 0
                    self.schedule[count], count = self.ahead.graph.vertices[vertex].job, count + 1
            if self.ahead.backward:
                reverse(self.schedule + first, count - first)
            if machine + 1 < self.shop.m:
                self.schedule[count], count = NEXT_MACHINE, count + 1
        self.best.offer(self.schedule)
        self.run.spend(10 * n * self.shop.m)
