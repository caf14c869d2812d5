using Moho.Models;
using Moho.Numerics;

namespace Moho.Refraction;

/// <summary>The depth of a plane refractor under one end of the line.</summary>
public sealed record EndDepth(Estimate PerpendicularKm, Estimate VerticalKm);

/// <summary>One plane refractor under a uniform cover, from the apparent velocities seen from ends A and B.</summary>
/// <param name="DipDeg">Positive when the refractor deepens from A towards B.</param>
public sealed record DippingRefractor(Estimate CoverKmS, Estimate FromAKmS, Estimate FromBKmS, Estimate VelocityKmS, Estimate DipDeg, Estimate CriticalAngleDeg)
{
    /// <summary>Null when that end's intercept is not given.</summary>
    public EndDepth? UnderA { get; init; }

    public EndDepth? UnderB { get; init; }

    /// <summary>The stretch of refractor, measured from A, that rays sampled in both directions; null if there is none or the spreads are unknown.</summary>
    public (double FromKm, double ToKm)? ReversedKm { get; init; }

    public IReadOnlyList<Warning> Warnings { get; init; } = [];

    /// <summary>From numbers that are taken to be independent.</summary>
    /// <param name="lengthKm">From A to B. With both intercepts it gives the reversed interval for spreads that cover the whole line.</param>
    public static DippingRefractor Solve(Estimate coverKmS, Estimate fromAKmS, Estimate fromBKmS, Estimate? interceptAS = null, Estimate? interceptBS = null, double? lengthKm = null)
    {
        Estimate[] inputs = [coverKmS, fromAKmS, fromBKmS, interceptAS ?? default, interceptBS ?? default];
        var plane = Solve(coverKmS, fromAKmS, fromBKmS, quantity => ErrorPropagation.Independent(p => quantity(new(p[0], new(p[3], 1 / p[1]), new(p[4], 1 / p[2]))), inputs));
        plane = plane with { UnderA = interceptAS is null ? null : plane.UnderA, UnderB = interceptBS is null ? null : plane.UnderB };
        if (lengthKm is not { } length || interceptAS is null || interceptBS is null)
        {
            return plane.WithDepthsChecked();
        }

        var mismatch = ErrorPropagation.Independent(p => p[3] + length / p[1] - p[4] - length / p[2], inputs);
        return plane.WithDepthsChecked().WithSpreads(length, (0, length), (0, length), mismatch);
    }

    /// <summary>From picks, with the covariance of each line carried into the errors.</summary>
    public static DippingRefractor Solve(ReversedLine line, Estimate? coverKmS = null)
    {
        LineFit a = LineFit.Of(line.FromA), b = LineFit.Of(line.FromB);
        Warning[] caveats = [.. line.Warnings, .. a.Caveats(), .. b.Caveats()];
        var cover = coverKmS ?? line.CoverVelocityKmS ?? throw ReversedLine.NoCover();
        var plane = Solve(cover, a.VelocityKmS, b.VelocityKmS, quantity => LineFit.Derive((lines, others) => quantity(new(others[0], lines[0], lines[1])), [a, b], cover));
        plane = (plane with { Warnings = caveats }).WithDepthsChecked();
        return double.IsNaN(line.LengthKm) ? plane : plane.WithSpreads(
            line.LengthKm, (a.MinRangeKm, a.MaxRangeKm), (b.MinRangeKm, b.MaxRangeKm), LineFit.Derive((lines, _) => lines[0].At(line.LengthKm) - lines[1].At(line.LengthKm), [a, b]));
    }

    /// <summary>The forward problem: the velocity seen by a wave that travels down a dip, or up it if the dip is negative.</summary>
    internal static double ApparentVelocityKmS(double coverKmS, double refractorKmS, double dipDeg) => coverKmS / Math.Sin(Math.Asin(coverKmS / refractorKmS) + double.DegreesToRadians(dipDeg));

    /// <summary>False dip: the velocity that a level refractor shows under a wedge that thickens by this many km per km in the direction of travel.</summary>
    internal static double ApparentVelocityUnderWedgeKmS(double hostKmS, double wedgeKmS, double refractorKmS, double slope) =>
        1 / (1 / refractorKmS + slope * WedgeDelay(hostKmS, wedgeKmS, refractorKmS));

    /// <summary>How fast, in km per km from A to B, a wedge in the cover would have to thicken to imitate this dip over a level refractor.</summary>
    public Estimate FalseDipSlope(double wedgeKmS)
    {
        if (!(wedgeKmS > 0 && wedgeKmS < VelocityKmS.Value) || wedgeKmS == CoverKmS.Value)
        {
            throw new InputException("The wedge's velocity must differ from the cover's, and lie between zero and the refractor's.");
        }

        return ErrorPropagation.Independent(p => (1 / p[1] - 1 / p[2]) / 2 / WedgeDelay(p[0], wedgeKmS, 2 / (1 / p[1] + 1 / p[2])), CoverKmS, FromAKmS, FromBKmS);
    }

    private static double WedgeDelay(double hostKmS, double wedgeKmS, double refractorKmS) => VerticalSlowness.Of(wedgeKmS, refractorKmS) - VerticalSlowness.Of(hostKmS, refractorKmS);

    private static DippingRefractor Solve(Estimate cover, Estimate fromA, Estimate fromB, Func<Func<Plane, double>, Estimate> derive)
    {
        if (!(cover.Value > 0 && cover.Value < Math.Min(fromA.Value, fromB.Value)))
        {
            throw new InputException($"The cover velocity, {cover.Value:G4} km/s, must be above zero and below both apparent velocities, {fromA.Value:G4} and {fromB.Value:G4} km/s.");
        }

        EndDepth Under(Func<Plane, StraightLine> end) => new(derive(p => p.Depth(end(p))), derive(p => p.Depth(end(p)) / Math.Cos(p.Dip)));
        return new(cover, fromA, fromB, derive(p => p.Cover / Math.Sin(p.Critical)), derive(p => double.RadiansToDegrees(p.Dip)), derive(p => double.RadiansToDegrees(p.Critical)))
        {
            UnderA = Under(p => p.A),
            UnderB = Under(p => p.B),
        };
    }

    private DippingRefractor WithDepthsChecked() => UnderA?.VerticalKm.Value < 0 || UnderB?.VerticalKm.Value < 0
        ? this with { Warnings = [.. Warnings, new("negative-depth", "An intercept is negative, which puts the plane above the ground there. The refractor outcrops or is not one plane.")] }
        : this;

    /// <param name="mismatchS">The difference of the two lines' times at the far end, which one plane makes zero.</param>
    private DippingRefractor WithSpreads(double lengthKm, (double Near, double Far) spreadA, (double Near, double Far) spreadB, Estimate mismatchS)
    {
        double dip = double.DegreesToRadians(DipDeg.Value), critical = double.DegreesToRadians(CriticalAngleDeg.Value);

        // Where the ray that emerges at a range left the refractor; no nearer than where the first ray met it.
        double Exit(double rangeKm, double depthKm, double slope) =>
            Math.Max(rangeKm - (depthKm + rangeKm * Math.Sin(slope)) * Math.Sin(critical + slope) / Math.Cos(critical), depthKm * Math.Sin(critical - slope) / Math.Cos(critical));

        double depthA = UnderA!.PerpendicularKm.Value, depthB = UnderB!.PerpendicularKm.Value;
        var from = Math.Max(Exit(spreadA.Near, depthA, dip), lengthKm - Exit(spreadB.Far, depthB, -dip));
        var to = Math.Min(Exit(spreadA.Far, depthA, dip), lengthKm - Exit(spreadB.Near, depthB, -dip));
        var warnings = Warnings.ToList();
        if (to <= from)
        {
            warnings.Add(new("unreversed", "No stretch of the refractor was sampled in both directions, so the dip holds only if one plane runs under both spreads. Longer spreads would overlap."));
        }

        if (Math.Abs(mismatchS.Value) > Math.Max(3 * mismatchS.StandardError ?? 0, 0.005 * lengthKm / VelocityKmS.Value))
        {
            warnings.Add(new("reciprocal-times", $"The two lines differ by {mismatchS} s in the time from end to end. The refractor is not one plane, or the branches are from different ones."));
        }

        return this with { ReversedKm = to > from ? (from, to) : null, Warnings = warnings };
    }

    private sealed record Plane(double Cover, StraightLine A, StraightLine B)
    {
        public double Dip => (Math.Asin(Cover * A.SlownessSKm) - Math.Asin(Cover * B.SlownessSKm)) / 2;

        public double Critical => Math.Asin(Cover * A.SlownessSKm) - Dip;

        public double Depth(StraightLine end) => end.InterceptS * Cover / (2 * Math.Cos(Critical));
    }
}
