using Moho.Models;
using Moho.Numerics;
using Moho.Surveys;

namespace Moho.Refraction;

public sealed record PlusMinusOptions
{
    /// <summary>By default that of the direct wave. Without either there are delays but no depths.</summary>
    public Estimate? CoverVelocityKmS { get; init; }

    /// <summary>By default from the minus times.</summary>
    public Estimate? VelocityKmS { get; init; }

    /// <summary>The time from end to end; by default observed, or else extrapolated.</summary>
    public Estimate? ReciprocalTimeS { get; init; }
}

/// <param name="DelayS">Half the plus time.</param>
/// <param name="DepthKm">Perpendicular to the refractor, from the site.</param>
public sealed record PlusMinusSite(string Id, double XKm, double MinusS, Estimate DelayS, Estimate? DepthKm);

/// <summary>Hagedoorn's method: the refractor's velocity from minus times, and its depth under each site from plus times.</summary>
public sealed record PlusMinus(MinusTimes Minus, Estimate VelocityKmS, Estimate? CoverVelocityKmS, Estimate ReciprocalTimeS, IReadOnlyList<PlusMinusSite> Sites, IReadOnlyList<Warning> Warnings)
{
    public static PlusMinus Solve(ReversedLine line, PlusMinusOptions? options = null)
    {
        options ??= new();
        var minus = MinusTimes.Of(line);
        var warnings = minus.Warnings.ToList();
        var velocity = options.VelocityKmS ?? minus.VelocityKmS;
        var cover = line.Cover(options.CoverVelocityKmS, velocity.Value);

        // The sum of two times scatters as much as their difference does.
        var scatter = minus.Fit.SigmaS;
        var reciprocal = options.ReciprocalTimeS ?? Reciprocal(line, scatter / Math.Sqrt(2), warnings);
        var sites = line.Common.Select(site =>
        {
            var detourKm = site.ToA.RangeKm + site.ToB.RangeKm - line.LengthKm;
            Estimate[] inputs = [new(site.ToA.TimeS + site.ToB.TimeS, scatter), reciprocal, velocity, cover ?? default];
            double Delay(double[] p) => (p[0] - p[1] - detourKm / p[2]) / 2;
            return new PlusMinusSite(
                site.Id,
                site.XKm,
                MinusTimes.Point(site).TimeS,
                ErrorPropagation.Independent(Delay, inputs),
                cover is null ? null : ErrorPropagation.Independent(p => Delay(p) / VerticalSlowness.Of(p[3], p[2]), inputs));
        }).ToList();

        if (cover is null)
        {
            warnings.Add(new("no-cover-velocity", $"There are delays but no depths. {ReversedLine.NoCover().Message}"));
        }

        if (sites.Where(site => site.DelayS.Value < 0).Select(site => site.Id).ToList() is { Count: > 0 } early)
        {
            warnings.Add(new("negative-depth", $"The delay is negative at {Prose.List(early)}. The reciprocal time is too long, or those picks are not from the refractor."));
        }

        return new(minus, velocity, cover, reciprocal, sites, warnings);
    }

    private static Estimate Reciprocal(ReversedLine line, double? pickErrorS, List<Warning> warnings)
    {
        var times = line.ReciprocalTimesS.Select(time => new Estimate(time, pickErrorS)).ToList();
        if (times.Count == 0)
        {
            times = [Extrapolate(line.FromA, line.LengthKm), Extrapolate(line.FromB, line.LengthKm)];
            warnings.Add(new("reciprocal-extrapolated", $"No time was observed from {line.A} to {line.B}, so it is extrapolated. Its error shifts every depth alike; give it with --reciprocal if it is known."));
        }

        var halfGap = (times.Max(time => time.Value) - times.Min(time => time.Value)) / 2;
        var expected = times.Exists(time => time.StandardError is null) ? (double?)null : Math.Sqrt(times.Sum(time => Math.Pow(time.StandardError!.Value, 2))) / times.Count;
        if (halfGap > Math.Max(3 * expected ?? 0, 0.002 * times[0].Value))
        {
            warnings.Add(new("reciprocal-times", $"The times from end to end are {times[0].Value:G5} and {times[1].Value:G5} s, which should be equal. Check the shot instants, and that both are from one refractor."));
        }

        return new(times.Average(time => time.Value), expected is null && times.Count == 1 ? null : Math.Max(expected ?? 0, halfGap));
    }

    // The far end has relief of its own, so the error is that of a new pick and not only that of the line.
    private static Estimate Extrapolate(IReadOnlyList<Pick> picks, double rangeKm)
    {
        var fit = LineFit.Of(picks);
        var time = fit.TimeAt(rangeKm);
        return time with { StandardError = fit.SigmaS is { } sigma ? double.Hypot(sigma, time.StandardError!.Value) : null };
    }
}
