"""Penalties on the pair network."""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int64_t, uint8_t
from libc.string cimport memcpy, memset

from .kernels cimport Kernels, Stage, StoredNetwork
from .paths cimport Band, Penalties, Tracking


@cython.final
cdef class NetworkPenalties(Penalties):
    def __cinit__(self, Network network):
        self.network, self.multipliers, self.precedence = network, network.multipliers, network.clock.precedence
        self.tracking = Tracking(self.multipliers)

    cdef void fill_band(self, int piece) noexcept nogil:
        cdef const StoredNetwork* graph = &self.network.graph
        cdef const Kernels* kernels = self.kernels
        cdef const Stage* stage
        cdef Band band = self.bands[piece]
        cdef double* onward = <double*>(self.focuses[piece].members + self.problem.words)
        cdef double tail
        cdef int index, row, lane, count, following, offset
        cdef uint8_t* first
        cdef const uint8_t* source
        memcpy(band.table + SINK * band.width, self.focuses[piece].mask + band.first, band.width)
        self.begin_epoch(&band, self.tracking.epochs - 1)
        for index in range(self.network.stages):
            stage = &graph.stages[index]
            while stage.time < band.epoch * self.tracking.span:
                self.step_back(&band, index)
            first, count = band.table + stage.lane * band.width, stage[1].lane - stage.lane
            memset(first, 255, count * band.width)
            for lane in range(count):
                onward[lane] = graph.tail[stage.lane + lane] - self.network.own(stage.lane + lane)
            for row in range(stage[1].row - stage.row):
                following = graph.row_node[stage.row + row]
                tail, source = graph.tail[following], band.table + following * band.width
                for offset in range(0, count if tail < INFINITY else 0, 64):
                    kernels.scatter(first + offset * band.width, source, band.width,
                                    word_of(graph, stage, row, offset), onward + offset, tail, self.per_unit)
            for lane in range(count):
                self.take_job(&band, first + lane * band.width, graph.job[stage.lane + lane], stage.time)
            if index % (STAGES_A_LOOK // 4) == 0 and self.run.cancelled():
                return

    cdef void step_back(self, Band* band, int index) noexcept nogil:
        """Into the epoch before, with the nodes that reach across. `index` is the first stage past them."""
        cdef const StoredNetwork* graph = &self.network.graph
        cdef const Stage* stage = &graph.stages[index]
        cdef int64_t border = band.epoch * self.tracking.span
        cdef int node
        self.begin_epoch(band, band.epoch - 1)
        while stage > graph.stages and (stage - 1).time < border + self.network.longest:
            stage -= 1
            for node in range(stage.lane, stage[1].lane):
                if stage.time - self.network.clock.lengths[graph.job[node]] < border:
                    self.carry(band, band.table + node * band.width, graph.job[node])
