"""Beamforming against ObsPy's, on one record, band, set of windows and grid."""

import numpy as np
import pytest
from obspy import Stream, Trace
from obspy.core.util import AttribDict
from obspy.signal.array_analysis import array_processing

from signals.methods.fk.picks import scan_blocks
from signals.methods.fk.spectrum import Scanner
from signals.spectra.windows import cut_windows

HZ, HALF_WIDTH, WINDOW_S, POINTS, SLOWEST_S_M = 6.0, 0.05, 30.0, 201, 0.008


def test_beamforming_is_thirty_times_obspy(wellington, race):
    record, layout = wellington
    stream = Stream([Trace(row, {"sampling_rate": record.rate_hz}) for row in record.vertical])
    for trace, east_m, north_m in zip(stream, layout.east_m, layout.north_m, strict=True):
        trace.stats.coordinates = AttribDict(x=east_m / 1000, y=north_m / 1000, elevation=0.0)
    edge, found = 1000 * SLOWEST_S_M, {}

    def ours():
        windows = cut_windows(record, ("vertical",), WINDOW_S, overlap=0, keep_all=True)
        scanner = Scanner(layout, "beam", HZ * SLOWEST_S_M, POINTS)
        picks = scan_blocks(windows, np.array([HZ]), scanner, HALF_WIDTH, 1)[0].picks
        found["ours"] = picks.velocity_m_s[picks.rank == 1]

    def theirs():
        rows = array_processing(
            stream,
            win_len=WINDOW_S,
            win_frac=1.0,
            sll_x=-edge,
            slm_x=edge,
            sll_y=-edge,
            slm_y=edge,
            sl_s=2 * edge / (POINTS - 1),
            semb_thres=-1e9,
            vel_thres=-1e9,
            frqlow=HZ * (1 - HALF_WIDTH),
            frqhigh=HZ * (1 + HALF_WIDTH),
            stime=stream[0].stats.starttime,
            etime=stream[0].stats.endtime,
            prewhiten=0,
            coordsys="xy",
        )
        found["theirs"] = 1000 / rows[:, 4]

    ratio = race(ours, theirs, rounds=2)
    assert abs(len(found["ours"]) - len(found["theirs"])) <= 1
    assert np.median(found["ours"]) == pytest.approx(np.median(found["theirs"]), rel=0.03)
    assert ratio >= 30
