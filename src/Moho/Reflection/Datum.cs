using Moho.Models;
using Moho.Numerics;
using Moho.Rays.Flat;
using Moho.Refraction;
using Moho.Surveys;

namespace Moho.Reflection;

/// <summary>Moves both ends of each ray down through the cover to a level in the basement (Lewis, 1986).</summary>
public static class Datum
{
    internal const double UsualCoverKmS = 4;
    private const double GrazingMarginKmS = 0.1;

    /// <summary>
    /// Takes the time and distance spent above the datum off each pick, and moves its ends towards each other. The cover comes from
    /// the survey's Pg time terms. Pg itself never reaches a datum, so it only loses its terms.
    /// </summary>
    /// <param name="datumKm">Below sea level, and best just under the deepest basin.</param>
    public static LinePicks Correct(Survey survey, LinePicks line, double datumKm, double? coverKmS = null)
    {
        var warnings = line.Warnings.ToList();
        var cover = new Cover(survey, line, coverKmS ?? survey.Settings.CoverVelocityKmS, warnings);
        if (Phases.Same(line.Phase, "Pg"))
        {
            double Delay(Site site) => cover.Above(site, line.Phase, null).Sum(slab => slab.Cross(1 / cover.BasementKmS).DelayS);
            return line with
            {
                Picks = [.. line.Picks.Select(placed =>
                    placed with { Pick = placed.Pick with { TimeS = placed.Pick.TimeS - Delay(survey.ShotOf(placed.Pick)) - Delay(survey.StationOf(placed.Pick)) } })],
                Warnings = warnings,
            };
        }

        // The ray's slowness comes from a smooth curve through the corrected picks, so the two are found in turn.
        var (moved, grazing) = (line.Picks.ToList(), 0);
        for (var pass = 0; pass < 6; pass++)
        {
            var slownesses = Slownesses(line.Phase, moved);
            grazing = slownesses.Count(p => p * cover.BasementKmS >= 1);
            moved = [.. line.Picks.Zip(slownesses, (placed, p) =>
                Move(survey, placed, cover, datumKm, p * cover.BasementKmS >= 1 ? 1 / (cover.BasementKmS + GrazingMarginKmS) : p))];
        }

        var kept = moved.FindAll(IsUsable);
        if (grazing > 0)
        {
            warnings.Add(new("grazing",
                $"The apparent velocity of {Prose.Count(grazing, "pick")} is below the basement's {cover.BasementKmS:0.00} km/s. "
                + "It was set 0.1 km/s above, which can leave artefacts."));
        }

        if (kept.Count < moved.Count)
        {
            warnings.Add(new("above-datum", $"Left out {Prose.Count(moved.Count - kept.Count, "pick")} whose rays do not get below the datum. Try a shallower one."));
        }

        return line with { Picks = kept, Warnings = warnings };
    }

    private static bool IsUsable(PlacedPick placed) => placed.Pick is { RangeKm: >= 0, TimeS: > 0 };

    private static double[] Slownesses(string phase, List<PlacedPick> placed)
    {
        var usable = placed.Where(IsUsable).Select(one => one.Pick).ToList();
        if (usable.Count < 2)
        {
            throw new UndeterminedException("above-datum", $"The {phase} rays do not get below the datum. Choose a shallower one.");
        }

        if (!Phases.IsReflection(phase))
        {
            return [.. Enumerable.Repeat(Math.Max(0, LineFit.Of(usable).SlownessSKm.Value), placed.Count)];
        }

        var curve = Hyperbola.Fit(usable) ?? throw Hyperbola.NotAReflection(phase);
        return [.. placed.Select(one => Math.Max(0, one.Pick.RangeKm)).Select(x => x / (curve.TimeAt(x) * Math.Pow(curve.VelocityKmS.Value, 2)))];
    }

    private static PlacedPick Move(Survey survey, PlacedPick placed, Cover cover, double datumKm, double p)
    {
        var pick = placed.Pick;
        RayStep Down(Site site) => RayPath.Through(cover.Above(site, pick.Phase, datumKm)).At(p);
        RayStep shot = Down(survey.ShotOf(pick)), station = Down(survey.StationOf(pick));
        var lostKm = shot.OffsetKm + station.OffsetKm;
        var along = pick.RangeKm > 0 ? (placed.StationKm - placed.ShotKm) / pick.RangeKm : 0;
        return new(
            pick with { RangeKm = pick.RangeKm - lostKm, TimeS = pick.TimeS - shot.DelayS - station.DelayS - p * lostKm },
            placed.ShotKm + along * shot.OffsetKm,
            placed.StationKm - along * station.OffsetKm);
    }

    /// <summary>The thickness of cover under each site, from the Pg time terms.</summary>
    private sealed class Cover
    {
        private readonly Survey survey;
        private readonly double coverKmS;
        private readonly Dictionary<Site, double> thicknessKm = new(ReferenceEqualityComparer.Instance);

        public Cover(Survey survey, LinePicks line, double? statedKmS, List<Warning> warnings)
        {
            if (survey.Picks.OfPhase("Pg") is not { Count: > 0 } picks)
            {
                throw new UndeterminedException("no-basement-picks",
                    "A datum correction takes the cover from Pg time terms, and there are no Pg picks. Add some, or work without a datum.");
            }

            var terms = TimeTerms.Solve(picks, TimeTermOptions.From(survey, survey.Settings, "Pg") with { BalancesUntied = true, IsRobust = true });
            (this.survey, BasementKmS, coverKmS) = (survey, terms.Velocity.Value, statedKmS ?? Math.Min(UsualCoverKmS, 0.7 * terms.Velocity.Value));
            if (coverKmS >= BasementKmS)
            {
                throw new InputException($"The cover velocity must be below that of Pg, {BasementKmS:0.00} km/s.");
            }

            warnings.AddRange(statedKmS is null ? [new("cover-assumed", $"The cover was taken to be {coverKmS:0.0#} km/s. Give --cover-velocity if it is known.")] : []);
            foreach (var term in terms.Terms)
            {
                var site = survey.FindSite(term.Site, term.Kind)!;
                thicknessKm[site] = (term.TermS.Value - RayEnd.Of(survey, site, "Pg").WaterDelayS(1 / BasementKmS)) / VerticalSlowness.Of(coverKmS, BasementKmS);
            }

            FillGaps(line, warnings);
        }

        public double BasementKmS { get; }

        /// <summary>The slabs from a site down to the datum, or to the basement if there is none.</summary>
        public Slab[] Above(Site site, string? phase, double? datumKm)
        {
            var end = RayEnd.Of(survey, site, phase);
            var basementKm = end.RockTopKm + thicknessKm[site];
            if (basementKm > datumKm)
            {
                throw new InputException(
                    $"The basement under {site.Id} is {basementKm:G3} km down, below the datum. "
                    + $"Put the datum at {thicknessKm.Max(entry => entry.Key.GroundDepthKm + entry.Value) * 1.05:G2} km or deeper.");
            }

            Slab[] slabs = [new(end.WaterKm, RockProperties.WaterVelocityKmS), new(thicknessKm[site], coverKmS), new(datumKm - basementKm ?? 0, BasementKmS)];
            return Array.FindAll(slabs, slab => slab.ThicknessKm != 0);
        }

        private void FillGaps(LinePicks line, List<Warning> warnings)
        {
            var known = thicknessKm.Select(entry => (Place: survey.Map.Locate(entry.Key), Km: entry.Value)).ToList();
            var usualKm = Statistics.Median(known.Select(site => site.Km));
            var missing = line.Picks.SelectMany(placed => new[] { survey.ShotOf(placed.Pick), survey.StationOf(placed.Pick) })
                .Distinct().Where(site => !thicknessKm.ContainsKey(site)).ToList();
            foreach (var site in missing)
            {
                thicknessKm[site] = survey.Map.Locate(site) is { } here
                    ? known.Where(other => other.Place is not null).OrderBy(other => other.Place!.Value.DistanceKm(here))
                        .Take(3).Select(other => other.Km).DefaultIfEmpty(usualKm).Average()
                    : usualKm;
            }

            if (missing.Count > 0)
            {
                warnings.Add(new("cover-borrowed",
                    $"{Prose.Count(missing.Count, "site")} with no Pg pick took the cover of the nearest that have one: {Prose.List(missing.Select(site => site.Id))}."));
            }
        }
    }
}
