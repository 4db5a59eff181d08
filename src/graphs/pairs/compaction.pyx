"""Removes from the pair network, in place, the nodes and arcs that lie on no path within the cutoff."""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint64_t, uint8_t
from libc.string cimport memcpy, memmove, memset

from .kernels cimport Stage, StoredNetwork
from .model cimport Part
from .runtime cimport RUNNING, Task


@cython.final
cdef class Compaction(Part):
    def __cinit__(self, Network network):
        self.network = network

    cdef bint open(self) noexcept nogil:
        cdef int64_t n = self.problem.units, words = self.problem.words, size = 3 * (n + 1) + (n + 3) * words
        cdef Section* piece
        cdef int number
        if not (
            self.run.reserve(&self.pieces, self.run.threads, sizeof(Section))
            and self.run.reserve(&self.scratch, self.run.threads * size, sizeof(int64_t))
        ):
            return False
        for number in range(self.run.threads):
            piece = &self.pieces[number]
            piece.first_end = self.scratch + number * size
            piece.last_end = piece.first_end + n + 1
            piece.mask = <uint64_t*>(piece.last_end + n + 1)
            piece.packed = <uint8_t*>(piece.mask + words)
            piece.chosen = <int32_t*>(piece.mask + (n + 3) * words)
        return True

    cdef void reduce(self) noexcept nogil:
        """Also drops the nodes outside their windows, and then tightens the windows."""
        # A schedule cheaper than the upper bound is a path within the cutoff,
        # so every one that was in the network still is.
        cdef int count = self.run.threads, number, nodes = 1
        cdef int64_t effort = self.network.effort(0, self.network.stages)
        cdef Section* piece
        self.numbers = self.network.home
        if self.network.label(self.network.stages, 0):
            self.network.multipliers.record(self.network.graph.tail[self.network.nodes - 1])
        for number in range(count):
            piece = &self.pieces[number]
            piece.first, piece.last = self.network.border(number, count), self.network.border(number + 1, count)
            piece.begin, piece.end = self.network.graph.stages[piece.first], self.network.graph.stages[piece.last]
        if self.run.stop != RUNNING or self.run.divide(<Task>Compaction.mark, <void*>self, count, 2 * effort):
            return
        for number in range(count):
            self.pieces[number].base = nodes
            nodes += self.pieces[number].kept.lane
        if self.run.divide(<Task>Compaction.close_up, <void*>self, count, 2 * effort):
            return
        self.join()
        self.tighten_windows()

    cdef void mark(self, int number) noexcept nogil:
        """Clear the dear arcs. Number the piece's nodes that stay."""
        cdef StoredNetwork graph = self.network.graph
        cdef Section* piece = &self.pieces[number]
        cdef const int64_t* earliest = self.network.clock.earliest
        cdef const int64_t* latest = self.network.clock.latest
        cdef int32_t* numbers = self.numbers
        cdef double cutoff = self.network.multipliers.cutoff()
        cdef int n = self.problem.n, count = 0, index, node, job, time
        cdef bint kept
        for index in range(piece.first, piece.last):
            self.kernels.cut(&graph, self.network.multipliers.values, index, index + 1, cutoff)
            time = graph.stages[index].time
            for node in range(graph.stages[index].lane, graph.stages[index + 1].lane):
                job = graph.job[node]
                kept = graph.head[node] + graph.tail[node] <= cutoff
                if job < n:
                    kept &= (earliest[job] <= time) & (time <= latest[job])
                numbers[node] = count | (kept - 1)
                count += kept
            if index % STAGES_A_LOOK == 0 and self.run.cancelled():
                return
        piece.kept.lane = count

    cdef void close_up(self, int number) noexcept nogil:
        """Rows get their nodes' new numbers. Stages count their lanes, rows and bytes from the piece's first."""
        cdef StoredNetwork graph = self.network.graph
        cdef Section piece = self.pieces[number]
        cdef const Section* owner
        cdef const int32_t* numbers = self.numbers
        cdef int32_t* row_node = graph.row_node + piece.begin.row
        cdef Stage stage, following = piece.begin, out = Stage(0, 0, 0, 0)
        cdef int count = 0, index, node, row, rows, job, first, last, stride, words, lanes, lane
        cdef bint kept
        memset(piece.first_end, 0, 2 * (self.problem.n + 1) * sizeof(int64_t))
        for index in range(piece.first, piece.last):
            stage, following = following, graph.stages[index + 1] if index + 1 < piece.last else piece.end
            lanes = following.lane - stage.lane
            words = (lanes + 63) >> 6
            memset(piece.mask, 0, 8 * words)
            first = last = piece.begin.lane + out.lane
            for lane in range(lanes):
                node = stage.lane + lane
                kept = numbers[node] >= 0
                graph.job[last], graph.cost[last] = graph.job[node], graph.cost[node]
                piece.mask[lane >> 6] |= <uint64_t>kept << (lane & 63)
                last += kept
            if last == first:
                continue
            for node in range(first, last):
                job = graph.job[node]
                piece.first_end[job] = stage.time
                piece.last_end[job] = max(piece.last_end[job], stage.time)
            rows = 0
            for row in range(following.row - stage.row):
                node, owner = graph.row_node[stage.row + row], &self.pieces[number]
                while node < owner.begin.lane and node != SINK:
                    owner -= 1
                row_node[out.row + rows] = SINK if node == SINK else owner.base + numbers[node]
                piece.chosen[rows] = row
                rows += numbers[node] >= 0
            stride = (last - first + 7) >> 3
            # This may read bytes that the next piece is writing, but the mask drops them.
            self.kernels.extract(piece.packed, stride, graph.bits + stage.bits, piece.chosen, rows,
                                 (lanes + 7) >> 3, piece.mask, words)
            memcpy(graph.bits + piece.begin.bits + out.bits, piece.packed, rows * stride)
            out.time = stage.time
            graph.stages[piece.first + count] = out
            out = Stage(0, out.lane + last - first, out.row + rows, out.bits + rows * stride)
            count += 1
            if count % STAGES_A_LOOK == 0 and self.run.cancelled():
                return
        self.pieces[number].kept, self.pieces[number].kept_stages = out, count

    cdef void join(self) noexcept nogil:
        """Close the gaps between the pieces."""
        cdef StoredNetwork* graph = &self.network.graph
        cdef Stage out = Stage(-1, 1, 0, 0), stage, kept, begin
        cdef int count = 0, number, index
        for number in range(self.run.threads):
            kept, begin = self.pieces[number].kept, self.pieces[number].begin
            if number:
                memmove(graph.job + out.lane, graph.job + begin.lane, kept.lane * sizeof(int32_t))
                memmove(graph.cost + out.lane, graph.cost + begin.lane, kept.lane * sizeof(double))
                memmove(graph.row_node + out.row, graph.row_node + begin.row, kept.row * sizeof(int32_t))
                memmove(graph.bits + out.bits, graph.bits + begin.bits, kept.bits)
            for index in range(self.pieces[number].kept_stages):
                stage = graph.stages[self.pieces[number].first + index]
                graph.stages[count] = Stage(stage.time, out.lane + stage.lane, out.row + stage.row,
                                            out.bits + stage.bits)
                count += 1
            out = Stage(-1, out.lane + kept.lane, out.row + kept.row, out.bits + kept.bits)
        graph.stages[count] = out
        self.network.stages, self.network.nodes = count, out.lane
        self.network.index()

    cdef void tighten_windows(self) noexcept nogil:
        cdef int job, number
        cdef int64_t first, last
        for job in range(self.problem.n):
            first = last = 0
            for number in range(self.run.threads):
                if self.pieces[number].last_end[job]:
                    first, last = self.pieces[number].first_end[job], max(last, self.pieces[number].last_end[job])
            if last == 0:
                self.best.exhaust()  # the job has no node left
            elif self.rules.windows:
                self.network.clock.earliest[job], self.network.clock.latest[job] = first, last
