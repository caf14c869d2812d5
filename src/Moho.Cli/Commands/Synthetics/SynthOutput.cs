using System.CommandLine;
using Moho.Cli.Hosting;
using Moho.Figures;
using Moho.Figures.Synthetics;
using Moho.Formats;
using Moho.Formats.Synthetics;
using Moho.Formats.Tables;
using Moho.Synthetics;
using Moho.Waveforms;
using static Moho.Cli.Hosting.MohoCommand;

namespace Moho.Cli.Commands.Synthetics;

/// <summary>Where synthetics go: traces, amplitude curves and a figure.</summary>
internal sealed class SynthOutput : IOptionSet
{
    private readonly Option<string?> file = Parsed<string?>("--out", "FILE", "File for the traces (.sgy, .su, .sac or .csv).", path =>
        Path.GetExtension(path).ToLowerInvariant() is ".csv" or ".sgy" or ".segy" or ".su" or ".sac"
            ? path
            : throw new InputException("the name must end in .sgy, .su, .sac or .csv."));
    private readonly Option<string?> amplitudes = Text("--amplitudes", "FILE", "Measure each phase against distance, into this CSV and the figure.");
    private readonly Option<string?> figure = CommonOptions.FigureFile("the section");
    private readonly Option<SectionAmplitude?> scaling = Choice<SectionAmplitude>(
        "--amplitude", "Scaling in the figure (default: true, which is one scale times range; equalised at sea).");

    public string?[] Paths(CommandRun run) => [run.Get(file), run.Get(amplitudes), run.Get(figure)];

    public bool IsTable(CommandRun run) => Path.GetExtension(run.Get(file) ?? "").Equals(".csv", StringComparison.OrdinalIgnoreCase);

    /// <param name="rayTimes">Asked for only if a figure or amplitudes are wanted.</param>
    public void Save(
        CommandRun run, string method, Gather gather, SyntheticOptions options,
            Func<IEnumerable<(string Phase, double OffsetKm, double TimeS)>> rayTimes, bool hasChosenPhases, Gather? observed)
    {
        var first = gather.Traces[0];
        run.Warn(gather.Warnings);
        run.Line($"{Prose.Count(gather.Traces.Count, "trace")} of {first.Samples.Length:N0} samples at {first.IntervalS} s, by {method}.");
        run.Json(new
        {
            method,
            traces = gather.Traces.Count,
            samples = first.Samples.Length,
            interval_s = first.IntervalS,
            file = run.Get(file),
            peaks = gather.Traces.Select(Peak)
        });
        if (run.Get(file) is { } path)
        {
            if (IsTable(run))
            {
                SyntheticFiles.WriteTable(gather, options.ReductionKmS, path);
            }
            else
            {
                run.Warn(WaveformFiles.Write(gather, path));
            }

            run.Note($"Wrote {path}");
        }

        if (run.Get(figure) is not null || run.Get(amplitudes) is not null)
        {
            Compare(run, gather, options, Familiar([.. rayTimes()], hasChosenPhases), observed);
        }
        else if (run.Get(file) is null)
        {
            run.Line("Nothing was saved: give --out, --figure or --amplitudes.");
        }
    }

    public void Save(CommandRun run, PmpPeak peak, SyntheticOptions options)
    {
        run.Line($"At {peak.FrequencyHz:G2} Hz PmP peaks at {peak.PeakKm:F1} km, {peak.ShiftKm:F1} km beyond its critical distance of {peak.CriticalKm:F1} km.");
        run.Line($"It is within 10 % of that peak from {peak.StrongKm.From:F0} to {peak.StrongKm.To:F0} km.");
        run.Json(new
        {
            critical_km = peak.CriticalKm,
            peak_km = peak.PeakKm,
            shift_km = peak.ShiftKm,
            strong_from_km = peak.StrongKm.From,
            strong_to_km = peak.StrongKm.To,
            frequency_hz = peak.FrequencyHz,
        });
        WriteAmplitudes(run, run.Get(amplitudes) ?? (IsTable(run) ? run.Get(file) : null), peak.Curve, []);
        run.SaveFigure(run.Get(figure), () => SyntheticFigures.Peak(peak, UnitOf(options)));
    }

    // Phases that have only a layer's number would crowd a crustal section.
    private static List<(string Phase, double OffsetKm, double TimeS)> Familiar(
        List<(string Phase, double OffsetKm, double TimeS)> arrivals, bool hasChosenPhases) =>
        !hasChosenPhases && arrivals.Exists(arrival => arrival.Phase is "PmP" or "Pn")
            ? arrivals.FindAll(arrival => !arrival.Phase.Any(char.IsAsciiDigit))
            : arrivals;

    private static object Peak(Trace trace) => new { channel = trace.Channel, offset_km = trace.OffsetKm, peak = Signal.Peak(trace.Samples) };

    private static string UnitOf(SyntheticOptions options) => options.Components[0] == SensorComponent.Pressure ? "Pa" : options.RecordsVelocity ? "m/s" : "m";

    private static void WriteAmplitudes(CommandRun run, string? path, IReadOnlyList<PhaseAmplitude> made, IReadOnlyList<PhaseAmplitude> seen)
    {
        var rows = made.Select(point => (Kind: "synthetic", Point: point)).Concat(seen.Select(point => (Kind: "observed", Point: point))).ToList();
        run.Json(new
        {
            amplitudes = rows.Select(row => new
            {
                kind = row.Kind,
                phase = row.Point.Phase,
                offset_km = row.Point.OffsetKm,
                time_s = row.Point.TimeS,
                amplitude = row.Point.Amplitude,
                mixed = row.Point.IsMixed
            }),
        });
        if (path is not null)
        {
            TableWriter.Write(path, "kind,phase,offset_km,time_s,amplitude,mixed", rows
                .Select(row => new object?[] { row.Kind, row.Point.Phase, row.Point.OffsetKm, row.Point.TimeS, row.Point.Amplitude, row.Point.IsMixed }));
            run.Note($"Wrote {path}");
        }
    }

    private void Compare(CommandRun run, Gather gather, SyntheticOptions options, List<(string Phase, double OffsetKm, double TimeS)> arrivals, Gather? observed)
    {
        var first = gather.Traces[0];
        IReadOnlyList<PhaseAmplitude> Measure(IEnumerable<Trace>? traces) =>
            traces is null || run.Get(amplitudes) is null ? [] : Amplitudes.Curves(new([.. traces]), arrivals, options.Wavelet!);
        IReadOnlyList<PhaseAmplitude> made = Measure(gather.Traces.Where(trace => trace.Channel == first.Channel)), seen = Measure(observed?.Traces);
        if (run.Get(amplitudes) is { } path)
        {
            WriteAmplitudes(run, path, made, seen);
        }

        var shiftS = Recording.Reduction(options, first.OffsetKm!.Value);
        var section = new SectionOptions
        {
            ReductionKmS = options.ReductionKmS,
            WindowS = (first.FirstSampleS - shiftS, first.TimeOf(first.Samples.Length) - shiftS),

            // On a common scale the water wave would hide all else.
            Amplitude = run.Get(scaling) ?? (arrivals.Exists(arrival => arrival.Phase == "Pw") ? SectionAmplitude.Equalised : SectionAmplitude.True),
            Curves = SyntheticFigures.Curves(gather, arrivals),
        };
        run.SaveFigure(run.Get(figure), () => SyntheticFigures.Sections(gather, section, observed) is var drawn
            && made.Count > 0 ? SyntheticFigures.WithAmplitudes(drawn, made, seen, UnitOf(options)) : drawn);
    }
}
