using Moho.Models;
using Moho.Surveys;

namespace Moho.Refraction;

/// <summary>Holder's (1969) advice on laying out a crustal survey, tested against a uniform crust of the expected thickness.</summary>
internal sealed class DesignChecklist
{
    private const double WidestGapKm = 5, CuspReachKm = 30, NearestPgKm = 10;
    private const int FewestForBranch = 3;

    private readonly Survey layout;

    /// <param name="layout">Its picks are the planned pairs of shot and station.</param>
    public DesignChecklist(Survey layout, double thicknessKm, double crustKmS, double mantleKmS)
    {
        if (!(thicknessKm > 0 && crustKmS > 0 && mantleKmS > crustKmS && mantleKmS <= 20))
        {
            throw new InputException("The expected crust needs a thickness, a velocity and a faster mantle, such as 30,6.3,8.");
        }

        this.layout = layout;
        CriticalKm = 2 * thicknessKm * VerticalSlowness.Offset(crustKmS, mantleKmS);
        CrossoverKm = 2 * thicknessKm * Math.Sqrt((mantleKmS + crustKmS) / (mantleKmS - crustKmS));
    }

    public double CriticalKm { get; }

    public double CrossoverKm { get; }

    public IEnumerable<Warning> Warnings()
    {
        if (layout.Picks.Count(pick => pick.RangeKm >= NearestPgKm && pick.RangeKm <= CrossoverKm) < FewestForBranch)
        {
            yield return new("no-pg-ranges", $"Too few paths are {NearestPgKm} to {CrossoverKm:0} km long to measure Pg, and so the cover. Add some.");
        }

        if (layout.Picks.Count(pick => pick.RangeKm > CrossoverKm) < FewestForBranch)
        {
            yield return new("no-pn-ranges", $"Too few paths are over {CrossoverKm:0} km long, where Pn becomes the first arrival. Lengthen the line.");
        }

        var gathers = layout.Picks.GroupBy(pick => pick.Station).Concat(layout.Picks.GroupBy(pick => pick.Shot));
        if (gathers.Min(WidestGapNearCuspKm) > WidestGapKm)
        {
            yield return new("coarse-near-critical", $"No gather has a trace every {WidestGapKm} km from {CriticalKm:0} to {CriticalKm + CuspReachKm:0} km, "
                + "so the PmP peak could not be located. Put sites closer together there.");
        }

        var charges = layout.Sites.Where(site => site.Kind == SiteKind.Shot && site.ChargeKg > 0).Select(site => site.ChargeKg!.Value).ToList();
        if (charges.Count > 1 && charges.Max() > 1.25 * charges.Min())
        {
            yield return new("unequal-charges", $"Charges run from {charges.Min():0.##} to {charges.Max():0.##} kg, so amplitudes at one station could not be compared. Keep them equal.");
        }
    }

    private double WidestGapNearCuspKm(IEnumerable<Pick> gather)
    {
        double from = CriticalKm, to = CriticalKm + CuspReachKm;
        double[] ranges = [from, .. gather.Select(pick => pick.RangeKm).Where(range => range > from && range < to).Order(), to];

        // Sites exactly the widest gap apart must pass in spite of rounding.
        return Math.Round(ranges.Zip(ranges.Skip(1), (near, far) => far - near).Max(), 6);
    }
}
