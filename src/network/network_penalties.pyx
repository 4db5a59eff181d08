"""Penalties on the pair network."""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int64_t, uint64_t, uint8_t
from libc.string cimport memcpy, memset

from .kernels cimport Graph, Kernels, Stage, lowest_bit


@cython.final
cdef class NetworkPenalties(Penalties):
    def __cinit__(self, Network network):
        self.network, self.multipliers, self.precedence = network, network.multipliers, network.clock.precedence

    cdef void survey_band(self, int piece) noexcept nogil:
        cdef const Graph* graph = &self.network.graph
        cdef const Kernels* kernels = self.kernels
        cdef const Stage* stage
        cdef const int64_t* earliest = self.network.clock.earliest
        cdef Band band = self.bands[piece]
        cdef double* onward = <double*>(self.focuses[piece].members + self.problem.words)
        cdef double tail
        cdef int index, row, lane, count, following, offset
        cdef uint64_t lanes
        cdef uint8_t* first
        cdef const uint8_t* source
        memcpy(band.table + SINK * band.width, self.focuses[piece].mask + band.first, band.width)
        for index in range(self.network.stages):
            stage = &graph.stages[index]
            first, count = band.table + stage.lane * band.width, stage[1].lane - stage.lane
            memset(first, 255, count * band.width)
            for lane in range(count):
                onward[lane] = graph.tail[stage.lane + lane] - self.network.own(stage.lane + lane)
            for row in range(stage[1].row - stage.row):
                following = graph.row_node[stage.row + row]
                tail, source = graph.tail[following], band.table + following * band.width
                for offset in range(0, count if tail < INFINITY else 0, 64):
                    lanes = word_of(graph, stage, row, offset)
                    while lanes:
                        lane = offset + lowest_bit(lanes)
                        lanes &= lanes - 1
                        kernels.merge(first + lane * band.width, source, self.steps(tail - onward[lane]), band.width)
            for lane in range(count):
                self.take_job(&band, first + lane * band.width, graph.job[stage.lane + lane], stage.time, earliest)
            if index % (STAGES_A_LOOK // 4) == 0 and self.run.cancelled():
                return
