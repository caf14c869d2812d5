using Moho.Models;
using Moho.Rays.Layered;

namespace Moho.Formats.Rayinvr;

/// <summary>A ray group with its phase code, whether nray leaves it on, and whether it is an L.0 fan between given angles.</summary>
internal sealed record GroupSetting(RayGroup Group, int Code, bool IsOn, bool IsFan);

/// <summary>What r.in says about shots, ray groups and rocks.</summary>
internal sealed class RaySettings
{
    private const double SameShotKm = 0.00101;

    // These steer RAYINVR's plots, printing and ray search, none of which Moho needs.
    private const string Harmless = "aamax aamin aainc aaimin albht colour crit dvmax dxmod dxtmin dzmod frz hdenom hws i2pt i33 iaxlab ibcol ibnd ibrka ibreak icntr idash idata idot idump "
        + "ifam ifast ifcol ifd ifrbnd igrid imod imodf insmth invr iplot irarr iray irayc irayps irays ircol iroute iseg isep isrch istep istop isum iturn iszero it0out itcol itrev itx itxbox itxout "
        + "ivcol ivel iwndow ixout izort mcol modi modout n2pt nbsmth ncont ndecit ndecix ndeciz ndecir ndecxt nhray npbnd npskip npskp nrskip nskip nsmax nsmin ntickr ntickt ntickx ntickz ntckxt "
        + "ntray orig sep sf smax smin space step stol symht tmax tmin tmm ttmax ttmin ttunc vred vrmax vrmin x2pt ximax xmaxt xmint xmm xmmax xmmin xmmt xtmax xtmaxt xtmin xtmint "
        + "xwndow ywndow zmm ztmax ztmin bndunc velunc title xtitle ytitle xmin1d xmax1d xminns xmaxns";

    private const string Honoured = "amax amin cbnd frbnd ibsmth idiff iraysl irayt ishot ivray ncbnd nray nrbnd pois poisb poisbl poisl ray rbnd tfile vfile xmax xmin xshot xsmax zmax zmin zshot";

    private readonly Namelists names;
    private readonly double?[] shotsKm;
    private readonly double?[] depthsKm;
    private readonly int[] sides;
    private readonly int[] groupSwitches;

    public RaySettings(Namelists names)
    {
        this.names = names;
        (shotsKm, depthsKm, sides) = (names.Numbers("xshot"), names.Numbers("zshot"), names.Integers("ishot"));
        groupSwitches = names.Number("iraysl") == 1 ? names.Integers("irayt", missing: 1) : [];
        Groups = ReadGroups();
    }

    public List<GroupSetting> Groups { get; }

    public bool HasGroupSwitches => groupSwitches.Contains(0);

    public static RaySettings Read(string? path) => new(path is null ? new() : new(path, "pltpar", "axepar", "trapar", "invpar"));

    public Namelists Names => names;

    /// <summary>The shot that a gather belongs to, preferring one that is switched on for its side; -1 if there is none.</summary>
    public (int Index, bool IsOn) ShotAt(double xKm, int side)
    {
        var off = -1;
        for (var i = 0; i < Math.Max(shotsKm.Length, sides.Length); i++)
        {
            if (Math.Abs((i < shotsKm.Length ? shotsKm[i] ?? 0 : 0) - xKm) <= SameShotKm)
            {
                if (i < sides.Length && (sides[i] == 2 || sides[i] == side))
                {
                    return (i, true);
                }

                off = i;
            }
        }

        return (off, false);
    }

    public double ShotDepthKm(int shot, double surfaceKm) =>
        At(depthsKm, shot) ?? surfaceKm + (shot < 0 ? 0 : ((names.Number("zmax") ?? 50) - (names.Number("zmin") ?? 0)) / 10_000);

    /// <summary>Whether irayt leaves a group on for one side of a shot.</summary>
    public bool Allows(int shot, int side, int group) => (2L * shot + (side > 0 ? 1 : 0)) * Groups.Count + group is var entry && (entry >= groupSwitches.Length || groupSwitches[entry] != 0);

    public LayeredModel2D WithRocks(LayeredModel2D model)
    {
        var ratios = names.Numbers("pois");
        if (Array.Exists(ratios, ratio => ratio is <= -1 or > 0.5))
        {
            throw names.Error("pois", "Poisson's ratio must lie above -1 and be at most 0.5, which is water.");
        }

        return model with { Layers = [.. model.Layers.Select((layer, i) => layer with { PoissonRatio = At(ratios, ratios.Length == 1 ? 0 : i) ?? 0.25 })] };
    }

    public IEnumerable<Warning> Warnings()
    {
        (bool Applies, string Message)[] unhonoured =
        [
            (names.Number("ibsmth") > 0, "ibsmth is not applied: rays bend at the boundaries as they are, and still reach the gaps behind corners. Times can differ by tens of ms on rough boundaries."),
            (names.Numbers("poisl").Length > 0, "poisl, poisb and poisbl are not applied: each layer has the one Poisson's ratio in pois."),
            (names.Number("idiff") > 0, "idiff is not needed: where a head wave cannot leave its boundary, the pick gets a diffracted time marked as such."),
            (Groups.Exists(group => group.IsOn && group.IsFan) && names.Numbers("amin").Zip(names.Numbers("amax")).Any(angles => angles.Second - angles.First < 75),
                "amin and amax are not applied: an L.0 group takes the earliest of the rays that leave at any angle."),
            (Array.Exists(names.Numbers("xsmax"), range => range > 0), "xsmax is not applied: picks are traced at any range."),
        ];
        foreach (var (applies, message) in unhonoured)
        {
            if (applies)
            {
                yield return new("setting-not-applied", $"{names.Path}: {message}");
            }
        }

        if (names.Names.Except($"{Harmless} {Honoured}".Split(' '), StringComparer.OrdinalIgnoreCase).ToList() is [_, ..] unknown)
        {
            yield return new("unknown-setting", $"{names.Path}: skipped {Prose.List(unknown, 12)}, which Moho does not know.");
        }
    }

    private static T? At<T>(T[] values, int index) => (uint)index < values.Length ? values[index] : default;

    private List<GroupSetting> ReadGroups()
    {
        var (rays, groups) = (names.Numbers("ray"), new List<GroupSetting>());
        int[] codes = names.Integers("ivray"), counts = names.Integers("nray", missing: 10), floating = names.Integers("frbnd");
        var (bounces, conversions) = (Share("nrbnd", "rbnd", rays.Length), Share("ncbnd", "cbnd", rays.Length));
        for (var i = 0; At(rays, i) is >= 1 and var ray; i++)
        {
            var group = RayCodes.Parse(ray, At(floating, i)) ?? throw names.Error("ray", $"{ray} is not a ray code. Use L.1 (turning), L.2 (reflected), L.3 (head wave) or L.0.");
            var isOn = counts.Length == 1 ? counts[0] != 0 : i >= counts.Length || counts[i] != 0;
            var own = Array.IndexOf(bounces[i], 0) is >= 0 and var end ? bounces[i][..end] : bounces[i];
            groups.Add(new(group with { Bounces = own, Conversions = conversions[i] }, At(codes, i), isOn, ray % 1 < 0.05));
        }

        return groups;
    }

    /// <summary>Deals a flat list out to the groups. Entries that the list lacks are left out, as RAYINVR ignores them.</summary>
    private List<int[]> Share(string countName, string listName, int groups)
    {
        int[] counts = names.Integers(countName), list = names.Integers(listName);
        var (shares, used) = (new List<int[]>(), 0);
        for (var i = 0; i < groups; i++)
        {
            shares.Add(list.AsSpan(used, Math.Clamp(At(counts, i), 0, list.Length - used)).ToArray());
            used += shares[^1].Length;
        }

        return shares;
    }
}
